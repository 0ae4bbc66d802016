"""Setting up the market, and managing its organisations and users."""

from datetime import datetime

from allauth.account.forms import default_token_generator
from allauth.account.utils import user_pk_to_url_str
from django.conf import settings
from django.urls import reverse

from fcp.accounts.models import Organisation, Party, Role, User, access_revoked
from fcp.accounts.permissions import require_administrator
from fcp.acts import Act
from fcp.audit.log import log
from fcp.deadlines.settling import acting
from fcp.notices.outbox import queue_mail
from fcp.refusal import Refusal, require_text
from fcp.words import one_line


def set_up_market(now: datetime, *, email: str, name: str, password: str) -> User:
    """Create PJM, the MMU and PJM's first administrator. It can happen once."""
    with acting(None, now, whole_market=True) as act:
        if User.objects.exists():
            raise Refusal("This market is already set up. Sign in instead.")
        pjm = Organisation.objects.create(name="PJM", party=Party.PJM)
        Organisation.objects.create(name="Market Monitoring Unit", party=Party.MMU)
        act.actor = _create_user(pjm, email, name, Role.ADMINISTRATOR)
        act.actor.set_password(password)
        act.actor.save()
        summary = f"Set up the market, with {act.actor.email} as its administrator"
        log(act, "market.set_up", summary, private_to=pjm, about=[act.actor], details={"role": act.actor.role})
        return act.actor


def add_seller(actor: User, now: datetime, *, name: str) -> Organisation:
    _require_administrator(actor)
    with acting(actor, now, actor.organisation_id) as act:
        seller = Organisation.objects.create(name=_free_name(name), party=Party.SELLER)
        log(act, "organisation.added", f"Added the Market Seller {seller}", seller=seller.pk)
        return seller


def rename_organisation(actor: User, now: datetime, organisation: Organisation, *, name: str) -> None:
    _require_administrator(actor)
    with acting(actor, now, actor.organisation_id, organisation.pk) as act:
        former, organisation.name = organisation.name, _free_name(name, organisation.pk)
        if former != organisation.name:
            organisation.save(update_fields=["name"])
            summary, details = f"Renamed {former} to {organisation}", {"name": [former, organisation.name]}
            log(act, "organisation.renamed", summary, seller=organisation.pk, details=details)


def invite(actor: User, now: datetime, organisation: Organisation, *, email: str, name: str, role: str) -> User:
    require_administrator(actor, organisation.pk)
    with acting(actor, now, actor.organisation_id, organisation.pk) as act:
        user = _create_user(organisation, email, name, role)
        organisation.agent_invitations.filter(email=user.email).delete()
        _note_link(actor, user)
        summary = f"Invited {user.email} to {organisation} as {user.get_role_display()}"
        _log_user(act, "user.invited", user, summary, role=user.role)
        mail_link(act, user, "You are invited to Fuel Cost Policy", f"{actor} has invited you to {organisation}.")
        return user


def issue_password_link(actor: User, now: datetime, user: User) -> None:
    require_administrator(actor, user.organisation_id)
    with acting(actor, now, actor.organisation_id, user.organisation_id) as act:
        user = _read_again(user)
        if not user.is_active:
            raise Refusal("This account is deactivated. Reactivate it first.")
        if user.is_agent and not actor.administers_market:
            raise Refusal("An agent resets their own password from the sign-in page, or asks PJM's administrator.")
        _note_link(actor, user)
        _log_user(act, "user.link_issued", user, f"Issued a password link for {user.email}")
        opening = f"{actor} has issued you a password link, for {user.organisation}."
        mail_link(act, user, "Choose a password for Fuel Cost Policy", opening)


def change_user(actor: User, now: datetime, user: User, *, name: str, role: str, is_active: bool) -> None:
    """The role is the one at the company that `user` acts for. The name and `is_active` are the account's."""
    require_administrator(actor, user.organisation_id)
    with acting(actor, now, actor.organisation_id, user.organisation_id) as act:
        user, name, role = _read_again(user), _person(name), Role(role).value
        before = {"name": user.name, "role": user.role, "is_active": user.is_active}
        after = {"name": name, "role": role, "is_active": is_active}
        if before == after:
            return
        if user.is_agent and not actor.administers_market and (name, is_active) != (user.name, user.is_active):
            raise Refusal("An agent's account is not yours alone. Change their role here, or remove them.")
        if role != Role.ADMINISTRATOR or not is_active:
            require_another_administrator(actor, user)
        User.objects.filter(pk=user.pk).update(name=name, is_active=is_active)
        User.objects.filter(pk=user.pk, organisation=user.organisation_id).update(role=role)
        user.memberships.filter(organisation=user.organisation_id).update(role=role)
        if not is_active:
            access_revoked.send(User, user=user)
        summary = f"Set {user.email} to {Role(role).label}, {'active' if is_active else 'deactivated'}"
        _log_user(act, "user.changed", user, summary, before=before, after=after)


def choose_mail(actor: User, now: datetime, *, digest: bool) -> None:
    with acting(actor, now, actor.organisation_id) as act:
        if User.objects.filter(pk=actor.pk).exclude(wants_digest=digest).update(wants_digest=digest):
            summary = f"Chose to get routine e-mail {'in a daily digest' if digest else 'at once'}"
            log(act, "user.mail_chosen", summary, private_to=actor.organisation)


def require_another_administrator(actor: User, leaving: User) -> None:
    """Only PJM may leave another organisation with none. One who has never chosen a password does not count."""
    if not leaving.is_administrator or actor.organisation_id != leaving.organisation_id:
        return
    others = (member for member in User.objects.serving([leaving.organisation_id]) if member.pk != leaving.pk)
    if not any(member.is_administrator and member.has_usable_password() for member in others):
        raise Refusal(f"{leaving.organisation} must keep at least one active administrator. Appoint another first.")


def link_to_show(actor: User, user: User) -> str | None:
    """A link that was just issued, if the administrator may still see it: the user may since have become an agent."""
    return password_link(user) if actor.administers_market or (user.link_shown and not user.is_agent) else None


def mail_link(act: Act, user: User, subject: str, opening: str) -> None:
    body = f"{opening}\n\nChoose your password here. The link works once, for seven days.\n{password_link(user)}\n"
    queue_mail(user, subject, body, act.now)


def password_link(user: User) -> str:
    """A link that sets the user's password. It works once, for a week."""
    key = {"uidb36": user_pk_to_url_str(user), "key": default_token_generator.make_token(user)}
    return settings.SITE_URL + reverse("account_reset_password_from_key", kwargs=key)


def _require_administrator(actor: User) -> None:
    if not actor.administers_market:
        raise Refusal("Only PJM's administrator can add and rename organisations.")


def _free_name(name: str, own: int = 0) -> str:
    name = one_line(require_text(name, "Give the organisation's name.", field="name"))
    if Organisation.objects.filter(name__iexact=name).exclude(pk=own).exists():
        raise Refusal(f"There is already an organisation named {name}.", field="name")
    return name


def _person(name: str) -> str:
    return one_line(require_text(name, "Give the user's name.", field="name"))


def _create_user(organisation: Organisation, email: str, name: str, role: str) -> User:
    email = email.strip().lower()
    if User.objects.filter(email=email).exists():
        advice = " To share it with another seller, add it as an agent." if organisation.party == Party.SELLER else ""
        raise Refusal(f"{email} already has an account.{advice}", field="email")
    user = User(email=email, name=_person(name), organisation=organisation, role=Role(role))
    user.set_unusable_password()
    user.save()
    return user


def _log_user(act: Act, action: str, user: User, summary: str, **details: object) -> None:
    log(act, action, summary, seller=user.organisation_id, about=[user], details=details)


def _read_again(user: User) -> User:
    if member := User.objects.locked().get(pk=user.pk).acting_for(user.organisation_id):
        return member
    raise Refusal(f"{user.email} no longer acts for {user.organisation}.")


def _note_link(actor: User, user: User) -> None:
    """Where mail works, only PJM's administrator is shown a link."""
    if not actor.administers_market and not settings.MAIL_SERVER:
        user.link_shown = True
        user.save(update_fields=["link_shown"])
