"""A user's own second factor, and what an administrator decides about other people's."""

import base64
from typing import Any

from allauth.account.utils import get_next_redirect_url
from allauth.mfa.adapter import get_adapter
from allauth.mfa.totp.internal.auth import generate_totp_secret
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse, HttpResponseBase, QueryDict
from django.shortcuts import redirect
from django.urls import reverse

from fcp.accounts.models import User
from fcp.accounts.views import OrganisationAction, UserAction
from fcp.pages.forms import Form
from fcp.pages.views import Page
from fcp.refusal import Refusal
from fcp.security import actions, codes, forms

OFFERED = "offered_secret"


class TwoFactor(Page):
    """Not an ActionPage: that would keep a posted password for rescue, and recovery codes cannot wait in a session."""

    title = "Two-factor sign-in"
    template_name = "security/two_factor.html"

    def subject(self) -> object:
        return None if self.user.owes_second_factor else "Your account"

    def back(self) -> str:
        return reverse("profile")

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return self._ask(self._form(None))

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        form = self._form(request.POST)
        if form.is_valid():
            try:
                return self._change() if self.user.has_second_factor else self._turn_on(form.cleaned_data["code"])
            except Refusal as refusal:
                form.refuse(refusal)
        return self._ask(form)

    def _form(self, data: QueryDict | None) -> Form:
        if self.user.has_second_factor:
            return forms.CodeForm(data, user=self.user)
        return forms.EnrolForm(data, request=self.request, user=self.user)

    def _ask(self, form: Form) -> HttpResponse:
        if self.user.has_second_factor:
            required = any(member.organisation.requires_second_factor for member in self.user.companies)
            return self.show(form=form, left=codes.recovery_codes_left(self.user), required=required)
        adapter, secret = get_adapter(), self._offered_secret()
        picture = adapter.build_totp_svg(adapter.build_totp_url(self.user, secret))
        return self.show(form=form, secret=secret, qr_code=base64.b64encode(picture.encode()).decode())

    def _offered_secret(self) -> str:
        """It stays the same when the page is reloaded, since the app may already have scanned it."""
        if OFFERED not in self.request.session:
            self.request.session[OFFERED] = get_adapter().encrypt(generate_totp_secret())
        return get_adapter().decrypt(self.request.session[OFFERED])

    def _turn_on(self, code: str) -> HttpResponse:
        recovery = actions.turn_on_second_factor(self.user, self.now, secret=self._offered_secret(), code=code)
        del self.request.session[OFFERED]
        update_session_auth_hash(self.request, self.user)
        return self.show(recovery=recovery, onward=get_next_redirect_url(self.request) or self.back())

    def _change(self) -> HttpResponse:
        match self.request.POST.get("change"):
            case "codes":
                return self.show(recovery=actions.renew_recovery_codes(self.user, self.now), onward=self.back())
            case "device":
                actions.replace_second_factor(self.user, self.now)
                messages.info(self.request, "The old device's codes no longer work. Set up the new one now.")
                return redirect("two_factor")
            case "off":
                actions.turn_off_second_factor(self.user, self.now)
                messages.success(self.request, "Two-factor sign-in is off.")
                return redirect(self.back())
        raise Refusal("Choose what to change.")


class Requirement(OrganisationAction):
    title = "Two-factor sign-in"
    form_class = forms.RequirementForm
    done = "Saved."

    @property
    def consequence(self) -> str:  # type: ignore[override]
        members = User.objects.serving([self.organisation.pk])
        lacking = sum(member.is_active and not member.has_second_factor for member in members)
        return (
            f"Users who have not set it up: {lacking}. While it is required, they reach only the set-up page, "
            "and their API tokens and calendar feeds stop for this organisation until they have."
        )

    def initial(self) -> dict[str, Any]:
        return {"required": self.organisation.requires_second_factor}

    def perform(self, data: dict[str, Any]) -> None:
        actions.require_second_factor(self.user, self.now, self.organisation, **data)


class ResetFactor(UserAction):
    title = button = "Reset two-factor sign-in"
    lead = "For someone who has lost both their device and their recovery codes. Make sure first that it is they."
    consequence = (
        "Their password alone will sign them in, and their sessions, API tokens and calendar feed end. "
        "They are told by e-mail, and it is logged."
    )
    done = "Two-factor sign-in reset."
    grave = True

    def perform(self, data: dict[str, Any]) -> None:
        actions.reset_second_factor(self.user, self.now, self.member)
