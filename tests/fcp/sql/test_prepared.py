from datetime import date

import pytest
from django.db import connection

from fcp.accounts.models import Organisation
from fcp.calendar.models import HolidayEdit
from fcp.sql.prepared import prepared, window
from fcp.sql.writing import insert, save
from units.registry.models import Unit

HOSTILE = "100% '\"\\ %s %(a0)s \1a0\2 ; -- é𝄞"


@prepared
def named(user, name):
    return Unit.objects.visible_to(user).filter(name=name).select_related("seller")


@prepared
def leaking(user):
    return Unit.objects.filter(seller=user.organisation.pk)


@prepared
def days(ids, since, closed, skip, most):
    edits = HolidayEdit.objects.filter(pk__in=ids, day__gte=since, closed=closed).exclude(name__contains="%")
    return window(edits.order_by("day").values_list("day", flat=True), skip, most)


def test_one_plan_serves_each_seller_its_own_rows(market):
    alders, birches = (market.unit("Mill", seller) for seller in ("Alder", "Birch"))
    for _ in range(8):  # past the point at which PostgreSQL settles on one plan
        assert named(market.seller("Alder"), "Mill") == [alders]
        assert named(market.seller("Birch"), "Mill")[0].seller.name == "Birch"
        assert named(market.pjm, "Mill") == [alders, birches]
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(*) FROM pg_prepared_statements WHERE statement LIKE '%%units_unit%%name%%'")
        assert cursor.fetchone()[0] >= 2


def test_a_query_cannot_keep_anything_of_its_first_caller(market):
    with pytest.raises(AttributeError):
        leaking(market.seller())
    with pytest.raises(AssertionError, match="first caller"):
        prepared(lambda: Unit.objects.filter(seller=market.pjm.organisation))


def test_values_stay_values(market):
    insert([seller := Organisation(name=HOSTILE, party="seller")])
    assert Organisation.objects.get(pk=seller.pk).name == HOSTILE
    unit = market.unit()
    unit.name = HOSTILE
    save(unit, "name")
    assert named(market.pjm, HOSTILE) == [unit] and named(market.pjm, "%") == []


def test_lists_dates_flags_and_windows(db):
    edits = [HolidayEdit(day=date(2030, 1, n), closed=n != 4, name="Day") for n in range(1, 8)]
    insert(edits)
    assert [HolidayEdit.objects.get(pk=edit.pk).day for edit in edits] == [edit.day for edit in edits]
    ids, since = [edit.pk for edit in edits[:-1]], date(2030, 1, 2)
    assert [day.day for day in days(ids, since, True, 1, 9)] == [3, 5, 6]
    assert [day.day for day in days(ids, since, True, 0, 1)] == [2]
    assert [day.day for day in days(ids, since, False, 0, 9)] == [4]
    assert days([], since, True, 0, 9) == []
