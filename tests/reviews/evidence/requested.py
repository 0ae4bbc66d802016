"""Requests and evidence that carry markers."""

from reviews.evidence import actions
from reviews.requests.actions import request_filing
from tests.market import pdf


def keep(market, unit, marker, day=None, kind="invoice", by=None):
    record = {"day": day or market.today, "kind": kind, "description": marker, "files": [pdf(f"{marker}.pdf", marker)]}
    return actions.keep(by or market.owner(unit), market.now, unit, **record)


def requested(market, unit, shared, private):
    disclosed, undisclosed = keep(market, unit, shared), keep(market, unit, private)
    today, now = market.today, market.now
    [request] = actions.request_evidence(market.mmu, now, unit, first_day=today, last_day=today, reason="Invoices.")
    actions.answer(market.owner(unit), now, request, evidence=[disclosed], files=[pdf(text=shared)])
    return {
        "update_request": request_filing(market.pjm, now, [unit], due_on=today, reason="New supplier.").pk,
        "evidence_request": request.pk,
        "answer_file": request.answer.documents.get().pk,
        "disclosed": disclosed.pk,
        "disclosed_file": disclosed.documents.get().pk,
        "undisclosed": undisclosed.pk,
        "undisclosed_file": undisclosed.documents.get().pk,
    }
