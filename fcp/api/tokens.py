"""Issuing, revoking and recognising tokens. Only a hash is kept."""

import hashlib
import secrets
from datetime import date, datetime

from fcp import words
from fcp.accounts.models import User
from fcp.api.models import Token
from fcp.audit.log import log
from fcp.deadlines.settling import acting
from fcp.refusal import Refusal, require_text


def issue_token(actor: User, now: datetime, *, name: str, read_only: bool, last_day: date | None = None) -> str:
    """Returns the secret, which cannot be had again."""
    name = words.one_line(require_text(name, "Say what the token is for.", field="name"))
    secret = f"fcp_{secrets.token_urlsafe(32)}"
    with acting(actor, now, actor.organisation_id) as act:
        if last_day and last_day < act.day:
            raise Refusal("The last day cannot be in the past.", field="last_day")
        terms = {"name": name, "read_only": read_only, "last_day": last_day}
        Token.objects.create(user=actor, organisation=actor.organisation, sha256=_hash(secret), created_at=now, **terms)
        summary = f"Made the {'read-only' if read_only else 'full'} API token “{name}”"
        log(act, "token.issued", summary, private_to=actor.organisation, details=terms)
    return secret


def revoke_token(actor: User, now: datetime, token: Token) -> None:
    with acting(actor, now, actor.organisation_id) as act:
        if Token.objects.visible_to(actor).filter(pk=token.pk).delete()[0]:
            log(act, "token.revoked", f"Revoked the API token “{token.name}”", private_to=actor.organisation)


def recognise(secret: str, today: date) -> tuple[Token, User] | None:
    """The live token, and its user as they stand now at its company."""
    live = Token.objects.filter(sha256=_hash(secret), user__is_active=True).exclude(last_day__lt=today)
    token = live.select_related("user__organisation").first()
    if not token or not (member := token.user.acting_for(token.organisation_id)):
        return None
    if token.used_on != today:
        live.update(used_on=today)
    return token, member


def _hash(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
