from pathlib import Path

from fcp.audit.verifying import verify_all
from reviews.discussion.actions import write_comment
from reviews.evidence import actions as evidence
from reviews.policies import drafting
from tests.fcp.audit.tampering import tamper, undone
from tests.market import pdf
from tests.reviews.evidence.requested import keep


def test_records_and_files_are_held_to_the_log(market, policy):
    attached, rebutting = policy.revision.documents.get(), policy.rebuttals.get().documents.get()
    first, second = (f"Revision {number} of {policy.number}" for number in (1, 2))
    link = "INSERT INTO reviews_{0}_documents ({0}_id, document_id) VALUES ({1}, {2})".format
    plant = """INSERT INTO reviews_revision (stored, text, number, note, examples, at, by_id, policy_id)
               SELECT stored, text, 3, note, examples, at, by_id, policy_id FROM reviews_revision WHERE number = 2"""
    for statements, fault in {
        """UPDATE reviews_revision SET stored = stored || '{"summary": "x"}'""": f"{first}, or a file",
        "UPDATE reviews_revision SET note = 'x' WHERE number = 2": f"{second}, or a file",
        f"UPDATE reviews_revision SET by_id = {market.mmu.pk}": f"{first}, or a file",
        "DELETE FROM reviews_revision WHERE number = 1": f"{first} is missing",
        plant: f"Revision 3 of {policy.number} was planted",
        "DELETE FROM reviews_revision_documents": f"{first}, or a file",
        link("revision", policy.revision.pk, rebutting.pk): f"{second}, or a file",
        f"DELETE FROM fcp_document WHERE id = {attached.pk}": f"{first}, or a file",
        f"UPDATE fcp_document SET sha256 = 'x' WHERE id = {attached.pk}": f"{first}, or a file",
        f"UPDATE fcp_document SET file = '{rebutting.file.name}' WHERE id = {attached.pk}": f"File {attached.pk} ",
        f"UPDATE fcp_document SET file = '' WHERE id = {attached.pk}": f"File {attached.pk} ",
        f"UPDATE fcp_document SET name = 'x.pdf' WHERE id = {rebutting.pk}": "Rebuttal 1 of",
        link("rebuttal", policy.rebuttals.get().pk, attached.pk): "Rebuttal 1 of",
        "UPDATE reviews_letter SET frozen = replace(frozen, '2026', '2025')": f"Letter 1 of {policy.number}, or a file",
        "DELETE FROM reviews_letter": f"Letter 1 of {policy.number} is missing",
        "UPDATE reviews_comment SET text = 'x'": f"Comment {policy.comments.first().pk},",
        "DELETE FROM reviews_evidence_documents": "Evidence record",
        "DELETE FROM reviews_answer_documents": "The answer to evidence request",
    }.items():
        with undone():
            tamper(statements)
            assert verify_all().fault.startswith(fault), statements

    for document in (rebutting, attached):
        path = Path(document.file.path)
        path.write_bytes(path.read_bytes().swapcase())
        assert (
            verify_all().fault == f"File {document.pk} (stored as '{document.file}') was changed after it was stored."
        )
        path.unlink()
        assert verify_all().fault.endswith(f"'{document.file}') is missing or cannot be read.")


def test_what_a_seller_may_remove_is_no_fault(market):
    alder, unit = market.seller(), market.unit()
    draft = market.draft(unit)
    write_comment(alder, market.now, draft, text="A note.", files=[pdf()])
    drafting.discard_draft(alder, market.now, draft)
    evidence.remove(alder, market.now, keep(market, unit, "mistake"))
    assert verify_all().fault == ""
