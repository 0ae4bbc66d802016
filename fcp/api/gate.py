"""What every call passes through: the token, the body, and for a write one transaction and its Idempotency-Key."""

import hashlib
from collections.abc import Callable
from datetime import date, datetime, timedelta
from typing import Any, cast

from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.views.decorators.csrf import csrf_exempt
from ninja.errors import HttpError

from fcp import clock
from fcp.accounts.models import User
from fcp.api.bodies import read_json, require_storable
from fcp.api.errors import error, explain
from fcp.api.models import Reply
from fcp.api.tokens import recognise
from fcp.audit.chain import digest
from fcp.security import rates

KEY = "Idempotency-Key"
KEYS_KEPT = timedelta(days=7)
POSTS_THAT_ONLY_READ = {"calculate"}

View = Callable[..., HttpResponse]


class Call(HttpRequest):
    """A request that has passed the gate."""

    user: User
    now: datetime
    today: date
    json: Any


def gate(view: View, name: str) -> View:
    def gated(request: HttpRequest, /, **path: Any) -> HttpResponse:
        try:
            writes = request.method not in ("GET", "HEAD", "OPTIONS") and name not in POSTS_THAT_ONLY_READ
            response = _admit(cast(Call, request), lambda: view(request, **path), writes)
        except Exception as problem:
            return explain(request, problem)
        if response.status_code == 405:
            allowed = ", ".join(sorted(response["Allow"].split(", ")))
            response = error(405, f"This address takes only {allowed}.")
            response["Allow"] = allowed
        return response

    return csrf_exempt(login_not_required(gated))


def _admit(call: Call, run: Callable[[], HttpResponse], writes: bool) -> HttpResponse:
    call.now = clock.now()
    call.today = clock.day_of(call.now)
    scheme, _, secret = call.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not (known := recognise(secret.strip(), call.today)):
        rates.BAD_TOKENS.spend(rates.address_of(call))
        response = error(401, "Send a live token, as “Authorization: Bearer TOKEN”.", "Authorization")
        response["WWW-Authenticate"] = "Bearer"
        return response
    token, call.user = known
    rates.api_calls().spend((call.user.pk, call.user.organisation_id))  # not by token: anyone can make more
    if call.user.owes_second_factor:
        advice = "This token works again once its user has set that up, under Account."
        return error(403, f"{call.user.organisation} requires two-factor sign-in. {advice}", "Authorization")
    if writes and token.read_only:
        return error(403, "This token is read-only.", "Authorization")
    sent = _read(call)
    return _write(call, run, sent) if writes else run()


def _read(call: Call) -> object:
    """Check what was sent, and return what tells it from another request."""
    require_storable(dict(call.GET.lists()))
    if call.content_type != "multipart/form-data":
        call.json = read_json(call.body) if call.body else None
        return hashlib.sha256(call.body).hexdigest()
    require_storable(fields := dict(call.POST.lists()))
    if not call.FILES:
        raise HttpError(400, "A form must hold a file. Send anything else as JSON.")
    files = []  # not the raw body, whose boundary differs on each try
    for field in call.FILES:
        for upload in call.FILES.getlist(field):
            files.append([field, upload.name, hashlib.sha256(b"".join(upload.chunks())).hexdigest()])
            upload.seek(0)
    call._body = b""  # the stream is spent, and an operation that takes JSON must find none
    return [fields, files]


def _write(call: Call, run: Callable[[], HttpResponse], sent: object) -> HttpResponse:
    reply, key = None, call.headers.get(KEY)
    if key:
        Reply.objects.filter(at__lt=call.now - KEYS_KEPT).delete()
    with transaction.atomic():
        if key:
            request = digest([call.method, call.get_full_path(), sent])
            # A simultaneous twin waits here on the key, and then finds the answer.
            reply, first = Reply.objects.get_or_create(
                key=digest([call.user.pk, call.user.organisation_id, key]),
                defaults={"request": request, "at": call.now},
            )
            if not first:
                return _replay(reply, request)
        response = run()
        if response.status_code >= 400:
            transaction.set_rollback(True)
        elif reply:
            reply.status, reply.body = response.status_code, response.content
            reply.save()
    return response


def _replay(reply: Reply, request: str) -> HttpResponse:
    if reply.request != request:
        return error(409, "This key was used for a different request. Use a new one.", KEY)
    headers = {"Content-Type": "application/json; charset=utf-8", "Idempotent-Replay": "true"}
    return HttpResponse(bytes(reply.body), status=reply.status, headers=headers)
