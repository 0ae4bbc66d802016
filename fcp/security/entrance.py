"""The steps of signing in that come after, or in place of, the password."""

from collections.abc import Callable

from allauth.account.stages import LoginStageController
from allauth.mfa.internal.constants import LoginStageKey
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.module_loading import import_string

from fcp.refusal import Refusal
from fcp.security import rates
from fcp.security.forms import CodeForm
from fcp.security.providers import Provider


@login_not_required
@rates.paced
def ask_for_code(request: HttpRequest) -> HttpResponse:
    """allauth sends every sign-in here whose user has a second factor: by password, by link or by provider."""
    if not (stage := LoginStageController.enter(request, LoginStageKey.MFA_AUTHENTICATE.value)):
        return redirect("home")  # which is the sign-in page, for a stranger
    if "cancel" in request.POST:
        return stage.abort()
    form = CodeForm(request.POST or None, user=stage.login.user)
    form.fields["code"].widget.attrs["autofocus"] = True
    return stage.exit() if form.is_valid() else render(request, "security/code.html", {"form": form})


@login_not_required
def single_sign_on(request: HttpRequest, key: str, step: str) -> HttpResponse:
    """It starts from a link, since the content security policy lets no form lead off the site."""
    if key not in settings.SSO_PROVIDERS:
        raise Http404
    rates.SIGN_INS.spend(rates.address_of(request))
    # Imported late: its libraries slow the start of every process, and many markets have no provider.
    run: Callable[[HttpRequest, Provider], HttpResponse] = import_string(f"fcp.security.oidc.{step}")
    try:
        return run(request, settings.SSO_PROVIDERS[key])
    except Refusal as refusal:
        return render(request, "security/refused.html", {"refusal": refusal}, status=403)
