"""An agent has one login and serves several sellers. A company asks, and the agent accepts."""

from datetime import datetime

from django.conf import settings
from django.urls import reverse

from fcp.accounts import actions
from fcp.accounts.models import AgentInvitation, Membership, Organisation, Party, Role, User, access_revoked
from fcp.accounts.permissions import require_administrator
from fcp.acts import Act
from fcp.audit.log import log
from fcp.deadlines.settling import acting
from fcp.notices.outbox import forget, queue_mail
from fcp.refusal import Refusal
from fcp.security.links import has_link_untrusted_by


def add_agent(actor: User, now: datetime, seller: Organisation, *, email: str, role: str) -> None:
    """PJM adds the agent at once. A company invites, and hears the same whether or not the address has an account.

    Without the agent's consent, a company could claim a rival's staff and put them beyond their own administrator.
    """
    require_administrator(actor, seller.pk)
    if seller.party != Party.SELLER:
        raise Refusal("Only a Market Seller can have agents.")
    email, role = email.strip().lower(), Role(role)
    with acting(actor, now, actor.organisation_id, seller.pk) as act:
        user = User.objects.locked().filter(email=email, organisation__party=Party.SELLER).first()
        if user and user.acting_for(seller.pk):
            raise Refusal(f"{email} is already a user of {seller}.", field="email")
        if actor.administers_market:
            if not user or not user.is_active:
                raise Refusal(f"{email} is not an active user of any Market Seller.", field="email")
            _join(act, user, seller, role)
            return
        _, new = AgentInvitation.objects.update_or_create(organisation=seller, email=email, defaults={"role": role})
        log(act, "agent.invited", f"Invited {email} to act for {seller} as {role.label}", seller=seller.pk)
        if user and new:
            body = (
                f"{actor} asks you to act for {seller}. Accept or decline "
                f"here.\n{settings.SITE_URL}{reverse('profile')}\n"
            )
            queue_mail(user, f"{seller} asks you to be its agent", body, now)


def accept(actor: User, now: datetime, invitation: AgentInvitation) -> None:
    seller = invitation.organisation
    with acting(actor, now, seller.pk) as act:
        user = User.objects.locked().get(pk=actor.pk)
        current = AgentInvitation.objects.addressed_to(user).filter(pk=invitation.pk).first()
        if not current or user.acting_for(seller.pk):
            raise Refusal("This invitation is no longer open.")
        # The seller reads this entry, so it must not name the company that the agent came from.
        act.actor = user.seated(seller, current.role)
        _join(act, user, seller, Role(current.role))


def decline(actor: User, now: datetime, invitation: AgentInvitation) -> None:
    seller = invitation.organisation
    with acting(actor.seated(seller, invitation.role), now, seller.pk) as act:
        if not AgentInvitation.objects.addressed_to(actor).filter(pk=invitation.pk).delete()[0]:
            raise Refusal("This invitation is no longer open.")
        log(act, "agent.declined", f"{actor.email} declined to act for {seller}", seller=seller.pk)


def remove_agent(actor: User, now: datetime, seller: Organisation, *, email: str) -> None:
    """End an agent's work for this seller, or withdraw its invitation. The account goes on for the others."""
    require_administrator(actor, seller.pk)
    email = email.strip().lower()
    with acting(actor, now, actor.organisation_id, seller.pk) as act:
        if AgentInvitation.objects.filter(organisation=seller, email=email).delete()[0]:
            log(act, "agent.invitation_withdrawn", f"Withdrew the invitation of {email}", seller=seller.pk)
            return
        user = User.objects.locked().filter(email=email).first()
        member = user.acting_for(seller.pk) if user else None
        if not user or not member:
            raise Refusal(f"{email} is not an agent of {seller}.", field="email")
        if not user.is_agent:
            raise Refusal(f"{email} works for {seller} alone. Deactivate the account instead.", field="email")
        actions.require_another_administrator(actor, member)
        if user.organisation_id == seller.pk:
            home = user.memberships.earliest("pk")
            User.objects.filter(pk=user.pk).update(organisation=home.organisation_id, role=home.role)
            home.delete()
        else:
            user.memberships.filter(organisation=seller).delete()
        forget(user, seller)
        user.api_tokens.filter(organisation=seller).delete()
        log(act, "agent.removed", f"{email} no longer acts for {seller}", seller=seller.pk, about=[user])
        queue_mail(user, f"You no longer act for {seller}", f"{actor} has removed you from {seller}.\n", now)


def _join(act: Act, user: User, seller: Organisation, role: Role) -> None:
    Membership.objects.create(user=user, organisation=seller, role=role)
    AgentInvitation.objects.filter(organisation=seller, email=user.email).delete()
    summary = f"{user.email} now acts for {seller} as {role.label}"
    log(act, "agent.added", summary, seller=seller.pk, about=[user], details={"role": role})
    subject = f"You now act for {seller}"
    if not user.link_shown and not has_link_untrusted_by(user, seller):
        queue_mail(user, subject, f"Switch to {seller} at the top of any page.\n{settings.SITE_URL}/\n", act.now)
        return
    # The first company's administrator has held a link, or its provider has signed the user in. This ends all that.
    user.set_unusable_password()
    user.link_shown = False
    user.save(update_fields=["password", "link_shown"])
    access_revoked.send(User, user=user)
    actions.mail_link(act, user, subject, "Your account now serves several companies, so it needs a new password.")
