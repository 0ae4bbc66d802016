"""One finding that its owner has answered, beside those that still wait."""

from datetime import datetime

from fcp.accounts.models import User
from reviews.findings.actions import respond
from reviews.findings.models import Finding


def answer_finding(users: dict[str, User], now: datetime) -> None:
    for finding in Finding.objects.reverse():
        if owner := next(filter(finding.is_owned_by, users.values()), None):
            respond(owner, now, finding, text="It was overlooked during a handover. Two people now watch for it.")
            return
