import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from fcp.refusal import Refusal
from reviews.discussion.actions import answer_request, edit_comment, write_comment
from reviews.discussion.models import Comment
from reviews.policies import drafting, filing
from tests.market import pdf
from tests.pages import text

WISH = "Name the <b>hub</b>."


def test_the_seller_sees_a_request_while_revising_until_it_is_answered(market, visit):
    policy = market.submit()
    clocks = list(policy.clocks.values())
    asked = {"section": "Scope", "text": WISH, "audience": "all", "is_request": "on"}
    visit(market.mmu).post(reverse("comment_write", args=[policy.pk]), asked)
    request = Comment.objects.get()
    write_comment(market.seller(), market.now, policy, text="We will look.", audience="all", parent=request)
    drafting.start_revision(market.seller(), market.now, policy)
    seller = visit(market.seller())
    pages = ["/", *(step["url"] for step in seller.get(reverse("policy_edit", args=[policy.pk])).context["steps"])]
    assert all(WISH in text(seller.get(url)) for url in pages)

    answer = f"{reverse('comment_answer', args=[policy.pk, request.pk])}?next={pages[-1]}"
    assert seller.post(answer, {"text": "Named."})["Location"] == pages[-1]
    assert not any(WISH in text(seller.get(url)) for url in pages)
    assert "Named." in market.told(market.mmu, "Request answered")[0].body
    assert "not open" in text(seller.post(answer, {"text": "Again."}))
    assert list(policy.clocks.values()) == clocks


def test_a_comment_can_be_marked_later_and_the_request_lapses_with_the_review(market):
    policy = market.submit()
    comment = write_comment(market.pjm, market.now, policy, text=WISH, audience="all")
    edit_comment(market.pjm, market.now, comment, text=WISH, is_request=True)
    assert list(Comment.objects.open_requests()) == [comment]
    assert not comment.earlier.exists()
    filing.withdraw(market.seller(), market.now, policy)
    with pytest.raises(Refusal, match="not open"):
        answer_request(market.seller(), market.now, comment, text="Late.")


def test_a_long_discussion_costs_no_more_queries(market, visit):
    policy, client, parent, counts = market.submit(), visit(market.mmu), None, []
    for more in (1, 5):
        for _ in range(more):
            parent = write_comment(market.mmu, market.now, policy, text="More.", parent=parent, files=[pdf()])
        with CaptureQueriesContext(connection) as queries:
            page = text(client.get(reverse("policy_discussion", args=[policy.pk])))
        counts.append(len(queries))
    assert page.count("More.") == 6
    assert counts[0] == counts[1]
