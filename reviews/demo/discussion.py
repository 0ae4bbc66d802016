"""A review in progress: who has it, what its reviewers say, and a request that awaits the seller."""

from datetime import datetime

from fcp.accounts.models import User
from reviews.assignment.actions import assign
from reviews.discussion.actions import write_comment
from reviews.discussion.models import Audience
from reviews.policies.models import Policy


def discuss(users: dict[str, User], now: datetime, policy: Policy) -> None:
    mmu, pjm, seller = users["mmu"], users["pjm"], users["alder"]
    assign(mmu, now, policy, assignee=mmu)
    doubt = "Is this unit behind the same city gate as the other peakers?"
    asked = write_comment(mmu, now, policy, text=doubt, audience=Audience.REVIEWERS)
    write_comment(pjm, now, policy, text="It is, by our records.", audience=Audience.REVIEWERS, parent=asked)
    wish = "Say in the summary which pipeline serves the unit."
    request = write_comment(mmu, now, policy, text=wish, audience=Audience.ALL, section="Scope", is_request=True)
    write_comment(seller, now, policy, text="Check the name in the transport contract first.", parent=request)
