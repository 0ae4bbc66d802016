"""A marker in a comment reaches its audience on every way out, and nobody else (V2 to V4)."""

from datetime import timedelta

import pytest
from django.urls import reverse

from fcp.accounts.actions import choose_mail
from fcp.accounts.models import Role
from fcp.audit.chain import verify
from fcp.notices.digests import write_digests
from fcp.notices.models import Mail
from fcp.refusal import Refusal
from reviews.discussion.actions import edit_comment, write_comment
from reviews.discussion.models import Comment
from reviews.policies import drafting, filing
from reviews.transfers.actions import record_transfer
from reviews.transfers.affirming import affirm
from tests.market import pdf
from tests.pages import body, table, text

# By the comment's marker: its author, its audience, and the organisations that read it.
COMMENTS = {
    "zzdraft": ("alder", "own", {"alder"}),
    "zzalder": ("alder", "own", {"alder"}),
    "zzmmu": ("mmu", "own", {"mmu"}),
    "zzpjm": ("pjm", "own", {"pjm"}),
    "zzreviewers": ("mmu", "reviewers", {"mmu", "pjm"}),
    "zzeveryone": ("pjm", "all", {"alder", "mmu", "pjm"}),
}


def test_each_role_finds_the_markers_of_its_audiences_and_no_trace_of_others(market, visit):
    staff = {"alder": market.seller(), "birch": market.seller("Birch"), "mmu": market.mmu, "pjm": market.pjm}
    readers = [(name, market.user(user.organisation, f"{name} colleague")) for name, user in staff.items()]
    readers += [
        (name, market.user(user.organisation, f"{name} audit", Role.COMPLIANCE)) for name, user in staff.items()
    ]
    for name, user in staff.items():
        readers.append((name, market.user(user.organisation, f"{name} digest")))
        choose_mail(readers[-1][1], market.now, digest=True)
    policy, files = market.draft(), {}
    for marker, (author, audience, _) in COMMENTS.items():
        upload = pdf(f"{marker}.pdf", marker)
        comment = write_comment(
            staff[author], market.now, policy, text=f"{marker} first", audience=audience, files=[upload]
        )
        edit_comment(staff[author], market.now, comment, text=f"{marker} second")
        files[marker] = reverse("comment_file", args=[policy.pk, comment.pk, comment.documents.get().pk])
        if marker == "zzdraft":
            filing.submit(staff["alder"], market.now, policy)
    write_digests(market.now + timedelta(days=1))

    for name, user in readers:
        client, mine = visit(user), {marker for marker, (*_, read_by) in COMMENTS.items() if name in read_by}
        discussion = text(client.get(reverse("policy_discussion", args=[policy.pk])))
        inbox = "".join(notice.subject + notice.body for notice in market.told(user))
        mail = "".join(mail.subject + mail.body for mail in Mail.objects.filter(user=user))
        log = table(client.get(reverse("log"), {"format": "csv"}))
        page = text(client.get(policy.get_absolute_url()))
        others = [reverse("home"), reverse("inbox"), reverse("log"), reverse("policy_history", args=[policy.pk])]
        elsewhere = page + str(log) + "".join(body(client.get(url)) for url in others)
        found = text(client.get(reverse("search"), {"q": "second"}))
        for marker, url in files.items():
            reads = marker in mine
            assert (f"{marker} first" in discussion, f"{marker} second" in discussion) == (reads, reads), (user, marker)
            assert (marker in body(client.get(url)), marker in inbox) == (reads, reads), (user, marker)
            assert (marker in found) == reads, (user, marker)
            assert (marker in mail) == (reads and not user.is_compliance), (user, marker)
            assert reads or marker not in discussion + elsewhere, (user, marker)
        assert sum(row["Action"].startswith("comment.") for row in log) == 2 * len(mine)
        assert len(market.told(user, "Comment")) == 2 * len(mine)
        assert name == "birch" or f"Discussion ({len(mine)})" in page
    assert {visit(None).get(url).status_code for url in files.values()} == {302}
    assert not verify().fault


def test_a_comment_and_a_reply_default_to_the_authors_organisation_and_name_the_readers(market, visit):
    policy = market.submit()
    shared = write_comment(market.seller(), market.now, policy, text="For all.", audience="all")
    for user in (market.mmu, market.pjm):
        for url in (reverse("comment_write", args=[policy.pk]), reverse("comment_reply", args=[policy.pk, shared.pk])):
            field = visit(user).get(url).context["form"]["audience"]
            assert [choice.choice_label for choice in field if choice.data["selected"]] == [f"{user.organisation} only"]
            assert field[2].choice_label == f"Alder, {market.mmu.organisation} and {market.pjm.organisation}"


def test_what_would_widen_an_audience_is_refused(market):
    alder, policy, other, draft = market.seller(), market.submit(), market.submit(), market.draft()
    between = write_comment(market.mmu, market.now, policy, text="Between us.", audience="reviewers")
    refused = [
        (market.pjm, policy, {"parent": between, "audience": "all"}, "more readers"),
        (alder, policy, {"parent": between}, "no such comment"),
        (market.pjm, other, {"parent": between}, "no such comment"),
        (alder, policy, {"audience": "reviewers"}, "part of"),
        (alder, draft, {"audience": "all"}, "own company alone"),
        (market.mmu, draft, {}, "can read a policy"),
        (market.seller("Birch"), policy, {}, "can read a policy"),
        (market.compliance, policy, {}, "Compliance"),
        (market.mmu, policy, {"audience": "reviewers", "is_request": True}, "must be able to read"),
        (alder, policy, {"audience": "all", "is_request": True}, "Only the MMU and PJM"),
        (alder, policy, {"section": "Coal: nothing"}, "that section"),
    ]
    for user, where, arguments, why in refused:
        with pytest.raises(Refusal, match=why):
            write_comment(user, market.now, where, text="No.", **arguments)
    with pytest.raises(Refusal, match="Only its author"):
        edit_comment(market.pjm, market.now, between, text="Mine now.")
    assert list(Comment.objects.all()) == [between]


def test_an_affirmed_copy_has_none_of_the_originals_discussion(market, visit):
    unit, birch = market.unit(), market.seller("Birch")
    policy = market.approved(unit)
    write_comment(market.mmu, market.now, policy, text="zzoriginal", audience="all")
    record_transfer(market.pjm, market.now, [unit], buyer=birch.organisation, day=market.today + timedelta(days=20))
    [copy] = affirm(birch, market.now, [unit])
    market.sweep("2026-04-01")
    assert not Comment.objects.visible_to(birch).exists()
    for user in (birch, market.mmu):
        assert "No comments yet." in text(visit(user).get(reverse("policy_discussion", args=[copy.pk])))
    assert "comment." not in body(visit(birch).get(reverse("log"), {"format": "csv"}))


def test_a_drafts_comments_go_when_it_is_discarded(market):
    draft = market.draft()
    comment = write_comment(market.seller(), market.now, draft, text="One.", files=[pdf()])
    edit_comment(market.seller(), market.now, comment, text="Two.")
    drafting.discard_draft(market.seller(), market.now, draft)
    assert not Comment.objects.exists()
