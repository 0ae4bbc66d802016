import pytest
from django.urls import reverse

from fcp.accounts.actions import change_user
from fcp.accounts.models import Role
from fcp.notices.models import Mail
from fcp.refusal import Refusal
from reviews.assignment.actions import assign
from reviews.assignment.queries import assignee_of
from tests.pages import body, text


def queue(client, view):
    return [duty.about for duty in client.get("/", {"queue": view}).context["queue"]]


def test_the_queue_has_mine_unassigned_and_overdue(market, visit):
    late, colleague = market.submit(), market.user(market.mmu.organisation, "colleague")
    market.sweep("2026-03-25")
    mine, free = market.submit(), market.submit()
    client = visit(market.mmu)
    for policy, assignee in [(mine, market.mmu), (late, market.mmu), (late, colleague)]:
        client.post(reverse("policy_assign", args=[policy.pk]), {"assignee": assignee.pk})
    views = [queue(client, view) for view in ("all", "mine", "unassigned", "overdue")]
    assert views == [[late, mine, free], [mine], [free], [late]]
    assert [mail.user for mail in Mail.objects.filter(subject__contains="Review assigned")] == [colleague]
    assert "Assigned to colleague user" in text(client.get(late.get_absolute_url()))
    for outsider in (market.seller(), market.pjm):
        pages = [visit(outsider).get(url) for url in ("/", late.get_absolute_url(), f"{reverse('log')}?summary=FCP")]
        assert not any("colleague user" in body(page) for page in pages)


def test_an_assignment_outlasts_the_clock(market, visit):
    policy = market.submit()
    assign(market.mmu, market.now, policy, assignee=market.mmu)
    market.determine(policy, passed=False)
    assert queue(visit(market.mmu), "mine") == []
    market.revise(policy)
    assert queue(visit(market.mmu), "mine") == queue(visit(market.pjm), "unassigned") == [policy]


@pytest.mark.parametrize(("role", "is_active"), [(Role.MEMBER, False), (Role.COMPLIANCE, True)])
def test_work_is_freed_when_its_assignee_can_no_longer_do_it(market, visit, role, is_active):
    policy, leaver = market.submit(), market.user(market.mmu.organisation, "leaver")
    assign(market.mmu, market.now, policy, assignee=leaver)
    change_user(market.pjm, market.now, leaver, name=leaver.name, role=role, is_active=is_active)
    assert queue(visit(market.mmu), "unassigned") == [policy]
    with pytest.raises(Refusal, match="active reviewer"):
        assign(market.mmu, market.now, policy, assignee=leaver)


def test_a_body_assigns_only_its_own_open_review_to_its_own_people(market):
    policy = market.submit()
    for actor, why in [(market.mmu, "active reviewer"), (market.pjm, "no open review"), (market.compliance, "Only")]:
        with pytest.raises(Refusal, match=why):
            assign(actor, market.now, policy, assignee=market.pjm)
    assert assignee_of(market.mmu, policy) is None
