from datetime import date

import pytest
from django.db import DatabaseError, IntegrityError, transaction
from django.db.backends.postgresql.psycopg_any import DateRange
from django.db.models import F, ProtectedError

from fcp.accounts.actions import change_user
from fcp.audit.models import Entry
from fcp.documents.models import Document
from fcp.notices.models import Mail, Notice
from fcp.refusal import Refusal
from reviews.expiry.actions import set_expiration
from reviews.findings.models import Finding
from reviews.policies import drafting, filing, reviewing
from reviews.policies.models import Coverage, Decision, Determination, Policy, Revision, RevisionFile
from tests.market import pdf


def test_the_state_reloads_and_validates_but_cannot_be_assigned(market):
    policy = market.submit()
    stale = Policy.objects.get(pk=policy.pk)
    market.determine(policy)
    stale.refresh_from_db()
    stale.full_clean()
    assert stale.state == "pjm_review"
    with pytest.raises(AttributeError):
        stale.state = "approved"


def test_a_refusal_leaves_the_callers_policy_as_it_is_stored(market):
    policy = market.draft(title=" ")
    with pytest.raises(Refusal, match="no title"):
        filing.submit(market.seller(), market.now, policy)
    assert policy.state == "draft"


def test_a_decision_on_a_page_opened_before_a_revision_is_refused(market):
    policy = market.submit()
    market.determine(policy)
    opened = Policy.objects.select_related("latest").get(pk=policy.pk)
    market.revise(policy)
    with pytest.raises(Refusal, match="latest is revision 2"):
        market.approve(opened)
    with pytest.raises(Refusal, match="latest is revision 2"):
        reviewing.reject(market.pjm, market.now, opened, revision=1, explanation="Unsound.")
    with pytest.raises(Refusal, match="not passed revision 2"):
        market.approve(policy)
    assert not Decision.objects.exists()


def test_an_unchanged_revision_leaves_the_pass_and_the_clocks_alone(market):
    policy = market.submit()
    market.determine(policy)
    clocks = list(policy.clocks.values())
    with pytest.raises(Refusal, match="Nothing has changed"):
        market.revise(policy, title=policy.title)
    assert list(policy.clocks.values()) == clocks
    market.approve(policy)
    assert policy.decision.revision.number == 1


def test_submitting_twice_makes_one_submission_clock_and_notice(market):
    policy = market.draft()
    twin = Policy.objects.get(pk=policy.pk)
    filing.submit(market.seller(), market.now, policy)
    with pytest.raises(Refusal, match="it is submitted"):
        filing.submit(market.seller(), market.now, twin)
    assert (policy.revisions.count(), policy.clocks.count(), len(market.told(market.mmu, "Submitted"))) == (1, 1, 1)


def test_the_seller_and_the_mmu_get_a_rejection_in_writing(market):
    policy = market.submit()
    market.determine(policy, passed=False)
    reviewing.reject(market.pjm, market.now, policy, revision=1, explanation="The index is private.")
    for user in (market.seller(), market.mmu):
        body = Mail.objects.get(user=user, subject__contains="rejected").body
        assert all(part in body for part in ("2 Mar 2026", "The index is private.", policy.get_absolute_url()))


def test_an_early_change_of_method_gives_the_first_day_allowed_or_needs_its_cause(market):
    unit = market.unit()
    market.approved(unit)
    market.approved(unit, reason="voluntary", day_ahead="Another way.", effective_on=date(2026, 4, 1))
    with pytest.raises(Refusal, match="from 1 Apr 2027"):
        market.submit(unit, reason="voluntary", day_ahead="A third way.")
    with pytest.raises(Refusal, match="Say what required it"):
        market.submit(unit, reason="regulatory", day_ahead="A third way.")
    market.submit(unit, reason="regulatory", day_ahead="A third way.", cause="A new state tax.")
    for reviewer in (market.mmu, market.pjm):
        assert "A new state tax." in market.told(reviewer, "Submitted")[-1].body


def test_a_date_at_the_end_of_the_calendar_is_refused(market):
    policy = market.submit()
    market.determine(policy)
    market.revise(policy)
    with pytest.raises(Refusal, match="Check the year"):
        reviewing.agree_date(market.pjm, market.now, policy, due=date.max)
    for field in ("effective_on", "expires_on"):
        with pytest.raises(Refusal, match="Check the year") as refusal:
            market.approve(policy, reason="Sound.", **{field: date.max})
        assert refusal.value.field == field
    market.approve(policy, reason="Sound.")
    with pytest.raises(Refusal, match="Check the year"):
        set_expiration(market.pjm, market.now, policy, expires_on=date.max, rationale="For ever.")


def test_draft_text_reaches_no_mail_notice_or_outside_reader(market):
    draft, filed = market.draft(title="MARKER", day_ahead="MARKER"), market.submit()
    drafting.start_revision(market.seller(), market.now, filed)
    market.edit(filed, title="MARKER", summary="MARKER")
    for policy in (draft, filed):
        drafting.attach_files(market.seller(), market.now, policy, [pdf("MARKER.pdf")])
    market.sweep("2026-03-18")
    market.approve(filed, reason="Sound.")

    def readable(user):
        return str([*Entry.objects.visible_to(user).values(), *Policy.objects.visible_to(user).values()])

    assert "MARKER" in readable(market.seller())
    assert "MARKER" not in str([*Mail.objects.values(), *Notice.objects.values()])
    for outsider in (market.mmu, market.pjm, market.compliance, market.seller("Birch")):
        assert "MARKER" not in readable(outsider)


def test_a_user_with_history_can_only_be_deactivated(market):
    policy, user = market.submit(), market.seller()
    with pytest.raises(ProtectedError):
        user.delete()
    change_user(market.pjm, market.now, user, name="Renamed", role=user.role, is_active=False)
    assert Entry.objects.get(action="policy.submitted").actor_name == "Alder user <alder@example.com>"
    user.refresh_from_db()
    with pytest.raises(Refusal):
        filing.withdraw(user, market.now, policy)


def test_the_database_refuses_to_rewrite_what_was_filed(market):
    policy = market.draft()
    drafting.attach_files(market.seller(), market.now, policy, [pdf()])
    filing.submit(market.seller(), market.now, policy)
    market.at("2026-03-18").determine(policy)
    market.approve(policy)
    for model in (Revision, RevisionFile, Document, Determination, Decision, Finding):
        with pytest.raises(DatabaseError, match="Cannot update or delete"), transaction.atomic():
            model.objects.update(id=F("id"))
        with pytest.raises(DatabaseError, match="Cannot update or delete"), transaction.atomic():
            model.objects.all()._raw_delete("default")


def test_the_database_refuses_two_policies_for_a_unit_and_fuel_on_one_day(market):
    unit = market.unit()
    policy = market.approved(unit, expires_on=date(2026, 3, 31))

    def cover(unit, fuel, first):
        Coverage.objects.create(policy=policy, unit=unit, fuel=fuel, during=DateRange(first, date(2026, 5, 1)))

    with pytest.raises(IntegrityError, match="one_policy_a_day"), transaction.atomic():
        cover(unit, "gas", date(2026, 3, 31))
    cover(unit, "gas", date(2026, 4, 1))
    cover(unit, "oil", date(2026, 3, 31))
    cover(market.unit(), "gas", date(2026, 3, 31))
