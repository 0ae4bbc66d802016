import pgtrigger
import pytest
from django.core.management import CommandError, call_command
from django.db import DatabaseError, transaction

from fcp import clock
from fcp.audit.chain import Verdict, hash_of, verify
from fcp.audit.models import Entry


def without_the_trigger():
    return pgtrigger.ignore("fcp.Entry:append_only")


def test_the_database_refuses_to_change_or_delete_an_entry(market):
    for change in (lambda: Entry.objects.update(summary="Nothing"), Entry.objects.all().delete):
        with pytest.raises(DatabaseError, match="Cannot update or delete"), transaction.atomic():
            change()
    assert verify() == Verdict(Entry.objects.count())


def test_verify_names_an_entry_whichever_part_was_edited(market):
    edits = {"summary": "x", "actor_name": "x", "action": "x", "private": True, "revision": 9, "details": {"x": 1}}
    edits |= {"at": market.now + clock.DAY, "actor": market.mmu, "seller": None, "subjects": [], "hash": "0"}
    original = Entry.objects.values().get(number=2)
    for field, value in edits.items():
        with without_the_trigger():
            Entry.objects.filter(number=2).update(**original)
            Entry.objects.filter(number=2).update(**{field: value})
        assert verify() == Verdict(1, "Entry 2 was changed after it was written."), field


def test_an_edit_with_a_fresh_hash_breaks_the_next_link(market):
    entry = Entry.objects.get(number=2)
    entry.summary = "Nothing"
    entry.hash = hash_of(entry)
    with without_the_trigger():
        entry.save()
    assert verify().fault == "Entry 3 does not follow from the entry before it."


@pytest.mark.parametrize("number", [1, 3])
def test_the_command_names_a_missing_entry(market, number):
    with without_the_trigger():
        Entry.objects.filter(number=number).delete()
    with pytest.raises(CommandError, match=f"Entry {number} is missing"):
        call_command("audit_verify")


def test_a_deadline_settled_late_is_logged_at_its_own_time(market):
    market.submit()
    market.sweep("2026-03-25")
    entry = Entry.objects.get(action="finding.mmu_overdue")
    assert (str(clock.day_of(entry.at)), entry.recorded_at, entry.actor) == ("2026-03-17", market.now, None)
