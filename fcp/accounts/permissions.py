"""Who may act. Each check refuses with the rule that it stands for."""

from django.db.models import Q

from fcp.accounts.models import Organisation, Party, User
from fcp.refusal import Refusal


def require_party(actor: User, party: Party, deed: str, rule: str = "") -> None:
    if not actor.acts_as(party):
        who = {Party.SELLER: "a Market Seller", Party.MMU: "the MMU", Party.PJM: "PJM"}[party]
        raise Refusal(f"Only {who} can {deed}.{_compliance_note(actor)}", rule)


def require_seller(actor: User, seller_id: int, deed: str, rule: str = "") -> None:
    if not actor.files_for(seller_id):
        raise Refusal(f"Only the Market Seller concerned can {deed}.{_compliance_note(actor)}", rule)


def require_administrator(actor: User, organisation_id: int) -> None:
    if not actor.administers(organisation_id):
        raise Refusal("Only the organisation's own administrator, or PJM's, can manage its users.")


def current_member(user_id: int, organisation: Organisation) -> User:
    """The user as they stand now at that organisation. Work done after the request must act as this."""
    user = User.objects.get(pk=user_id)
    if member := user.acting_for(organisation.pk):
        return member
    raise Refusal(f"{user} no longer acts for {organisation}.")


def own_or_market(user: User, seller_field: str = "seller") -> Q:
    """V1: a seller's users see their own company's records, and the reviewers see every seller's."""
    return Q() if user.sees_market else Q(**{seller_field: user.organisation_id})


def _compliance_note(actor: User) -> str:
    return " Compliance staff read, and change nothing." if actor.is_compliance else ""
