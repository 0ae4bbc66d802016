"""A finding is answered, never deleted. Nor is an answer: a correction is one more."""

from datetime import datetime

from fcp.accounts.models import Party, User
from fcp.accounts.permissions import require_party, require_seller
from fcp.audit.log import log
from fcp.deadlines.settling import acting
from fcp.notices.outbox import Item, notify
from fcp.refusal import require_text
from reviews.findings.models import Finding, FindingResponse


def respond(actor: User, now: datetime, finding: Finding, *, text: str) -> FindingResponse:
    if finding.owner == Party.SELLER:
        require_seller(actor, finding.seller_id, "respond to this finding")
    else:
        require_party(actor, finding.owner, "respond to this finding")
    text = require_text(text, "Say what happened, and what was done about it.", "", field="text")
    with acting(actor, now, finding.seller_id) as act:
        response = FindingResponse.objects.create(finding=finding, text=text, by=actor, at=now)
        about = [record for record in (finding.policy, finding.unit) if record]
        headline = f"{finding.owner_name} responded to a finding on {finding.unit or finding.policy}"
        body = f"{finding}. Response: {text}"
        log(act, "finding.answered", f"{headline}. {body}", seller=finding.seller_id, about=[finding, *about])
        item = Item(headline, body, finding.get_absolute_url())
        notify(act, [finding.seller_id, Party.MMU, Party.PJM], item, compliance_too=True)
        return response
