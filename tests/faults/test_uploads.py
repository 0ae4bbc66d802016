from contextlib import contextmanager

from fcp.documents.models import Document
from reviews.expiry.models import RebuttalState
from tests.faults.files import evidence
from tests.market import Market


@contextmanager
def out_of_use(folder):
    """A file takes the folder's place, which stops root too."""
    folder.mkdir(exist_ok=True)
    aside = folder.rename(folder.with_suffix(".aside"))
    folder.touch()
    try:
        yield
    finally:
        folder.unlink()
        aside.rename(folder)


def test_an_unwritable_upload_folder_gives_a_refusal_that_keeps_the_text_and_no_half_record(live):
    market = Market()
    policy = market.approved()
    market.at("2026-03-05").expire_now(policy)
    live.at(market.now)
    live.run("web")
    seller, documents = live.browser(market.seller()), Document.objects.count()
    rebut = seller.form("policy_rebut", policy, logs="rebuttal.filed", statement="It was followed.", upload=evidence())

    with out_of_use(live.uploads):
        answer = rebut()
    assert answer.status == 200
    assert "invoice.pdf could not be stored on the server" in answer.text
    assert "It was followed." in answer.text
    assert (policy.rebuttals.get().state, Document.objects.count()) == (RebuttalState.OPEN, documents)
    assert not market.told(market.pjm, "rebutted")

    assert rebut().status == 302
    stored = policy.rebuttals.get().documents.get()
    with out_of_use(live.uploads):
        answer = seller.get("policy_file", policy.pk, stored.pk)
    assert (answer.status, "cannot read its copy of invoice.pdf" in answer.text) == (503, True)
    assert "An invoice" in seller.get("policy_file", policy.pk, stored.pk).text
    live.assert_sound()
