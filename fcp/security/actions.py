"""Every change to how an account is entered. An agent's is logged at each of its companies, and names no other."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime

from allauth.mfa.models import Authenticator
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.utils import encrypt
from allauth.socialaccount.models import SocialAccount

from fcp.accounts.models import Organisation, User, access_revoked
from fcp.accounts.permissions import require_administrator
from fcp.acts import Act
from fcp.audit.log import entry_for, log, log_many
from fcp.deadlines.settling import acting
from fcp.notices.outbox import queue_mail
from fcp.refusal import Refusal
from fcp.security import codes, rates
from fcp.security.providers import Provider

NOT_YOU = "If you did not expect this, tell your administrator at once.\n"


def choose_password(actor: User, now: datetime, password: str) -> None:
    with _own_account(actor, now) as (act, user):
        user.set_password(password)
        user.save(update_fields=["password"])
        _log_own(act, user, "security.password_set", "Chose a new password")
    actor.password = user.password


def turn_on_second_factor(actor: User, now: datetime, *, secret: str, code: str) -> list[str]:
    """Returns the recovery codes. Other sessions end, since they never gave a code."""
    with _own_account(actor, now) as (act, user):
        if user.has_second_factor:
            raise Refusal("Two-factor sign-in is already on.")
        if not (step := codes.step_of(secret, code)):
            raise Refusal("That is not the app's code. Check the phone's clock, and try the next one.", field="code")
        data = {"secret": encrypt(secret), codes.LAST_STEP: step}
        Authenticator.objects.create(user=user, type=Authenticator.Type.TOTP, data=data)
        user.has_second_factor = True
        user.save(update_fields=["has_second_factor"])
        user.end_sessions()
        _tell_own(act, user, "security.factor_on", "Turned on two-factor sign-in")
        recovery = RecoveryCodes.activate(user).get_unused_codes()
    actor.has_second_factor, actor.access_epoch = True, user.access_epoch
    return recovery


def turn_off_second_factor(actor: User, now: datetime) -> None:
    with _own_account(actor, now) as (act, user):
        if requiring := [member for member in user.companies if member.organisation.requires_second_factor]:
            raise Refusal(f"{requiring[0].organisation} requires two-factor sign-in, so it must stay on.")
        _remove_factor(user)
        _tell_own(act, user, "security.factor_off", "Turned off two-factor sign-in")


def replace_second_factor(actor: User, now: datetime) -> None:
    """For a new phone. Where it is required, the user reaches nothing else until the new one is set up."""
    with _own_account(actor, now) as (act, user):
        _remove_factor(user)
        _tell_own(act, user, "security.factor_off", "Turned off two-factor sign-in, to move it to another device")


def renew_recovery_codes(actor: User, now: datetime) -> list[str]:
    with _own_account(actor, now) as (act, user):
        if not Authenticator.objects.filter(user=user, type=Authenticator.Type.RECOVERY_CODES).delete()[0]:
            raise Refusal("Two-factor sign-in is off.")
        _tell_own(act, user, "security.codes_renewed", "Made new recovery codes")
        return RecoveryCodes.activate(user).get_unused_codes()


def require_second_factor(actor: User, now: datetime, organisation: Organisation, *, required: bool) -> None:
    require_administrator(actor, organisation.pk)
    with acting(actor, now, actor.organisation_id, organisation.pk) as act:
        differing = Organisation.objects.filter(pk=organisation.pk).exclude(requires_second_factor=required)
        if differing.update(requires_second_factor=required):
            summary = f"Made two-factor sign-in {'required' if required else 'optional'} at {organisation}"
            log(act, "security.requirement", summary, seller=organisation.pk, details={"required": required})


def reset_second_factor(actor: User, now: datetime, member: User) -> None:
    require_administrator(actor, member.organisation_id)
    if member.pk == actor.pk:
        raise Refusal("Another administrator must reset yours. With a code, you can change it under Account.")
    with acting(actor, now, actor.organisation_id, member.organisation_id) as act:
        user = User.objects.locked().get(pk=member.pk)
        if not actor.administers_market and (user.is_agent or user.organisation_id != actor.organisation_id):
            raise Refusal("An agent's account is not yours alone. Only PJM's administrator can reset it.")
        _reset(act, user)


def reset_as_operator(now: datetime, member: User) -> None:
    """For when no administrator can sign in."""
    with acting(None, now, member.organisation_id) as act:
        _reset(act, User.objects.locked().get(pk=member.pk))


def admit_from_provider(now: datetime, provider: Provider, *, email: str, subject: str) -> User:
    """The account that a provider's verified address opens. The first time, it is tied to the provider's own ID."""
    # One answer for all of these, so that a provider's owner cannot learn who has an account.
    unknown = Refusal(f"{provider.name} cannot sign in {email} here. Use your password, or ask your administrator.")
    if not (found := User.objects.filter(email=email, is_active=True).first()):
        raise unknown
    with _own_account(found, now) as (act, user):
        if not provider.vouches_for(email, [member.organisation for member in user.companies]):
            raise unknown
        links = SocialAccount.objects.filter(provider=provider.key)
        known = set((links.filter(user=user) | links.filter(uid=subject)).values_list("user", "uid"))
        if not known:
            links.create(user=user, provider=provider.key, uid=subject)
            _tell_own(act, user, "security.provider_linked", f"Linked the account to sign-in with {provider.name}")
        elif known != {(user.pk, subject)}:
            raise Refusal(f"{email} was someone else's at {provider.name}, or has changed. Ask your administrator.")
        return user


@contextmanager
def _own_account(actor: User, now: datetime) -> Iterator[tuple[Act, User]]:
    """Yields the row as it stands under its lock, which must still be the one that the actor was let in by."""
    with acting(actor, now, *(member.organisation_id for member in actor.companies)) as act:
        user = User.objects.locked().get(pk=actor.pk)
        if not user.is_active or user.get_session_auth_hash() != actor.get_session_auth_hash():
            raise Refusal("This account has just been changed. Sign in again.")
        yield act, user


def _log_own(act: Act, user: User, action: str, summary: str) -> None:
    for member in user.companies:
        log(replace(act, actor=member), action, summary, private_to=member.organisation, about=[user])


def _tell_own(act: Act, user: User, action: str, summary: str) -> None:
    _log_own(act, user, action, summary)
    queue_mail(user, "Your Fuel Cost Policy sign-in has changed", f"You did this: {summary}.\n\n{NOT_YOU}", act.now)


def _remove_factor(user: User) -> None:
    if not user.has_second_factor:
        raise Refusal(f"Two-factor sign-in is not on for {user.email}.")
    Authenticator.objects.filter(user=user).delete()
    user.has_second_factor = False
    user.save(update_fields=["has_second_factor"])


def _reset(act: Act, user: User) -> None:
    """The lost phone may be in someone's hands, so whatever is already open ends too."""
    _remove_factor(user)
    access_revoked.send(User, user=user)
    for limit in rates.WRONG_CODES:
        limit.clear(user.pk)
    by, summary = act.actor or "The operator", f"Reset two-factor sign-in for {user.email}"
    for member in user.companies:
        entry = entry_for(act, "security.factor_reset", summary, seller=member.organisation_id, about=[user])
        if not act.actor:
            entry.actor_name = str(by)
        log_many([entry])
    body = f"{by} has reset your two-factor sign-in. Your sessions, API tokens and feed have ended.\n\n{NOT_YOU}"
    queue_mail(user, "Your two-factor sign-in was reset", body, act.now)
