"""The pages on which users keep their tokens."""

from functools import cached_property
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse

from fcp.accounts.models import User
from fcp.api import tokens
from fcp.api.models import Token
from fcp.pages.forms import DayField, Form
from fcp.pages.views import ActionPage
from fcp.refusal import Refusal


class TokenForm(Form):
    name = forms.CharField(label="What it is for", max_length=120, help_text="Such as the bidding system.")
    read_only = forms.TypedChoiceField(
        label="Access",
        choices=[("read", "Read-only"), ("full", "Full: it can also file and decide whatever you can")],
        coerce=lambda access: access == "read",
        initial="read",
        widget=forms.RadioSelect,
    )
    last_day = DayField(required=False, help_text="Blank means that it works until you revoke it.")


class Tokens(ActionPage):
    title = "API tokens"
    lead = "A token lets a program act as you, for this company."
    template_name = "api/tokens.html"
    form_class = TokenForm
    button = "Make a token"

    def back(self) -> str:
        return reverse("profile")

    def context(self) -> dict[str, Any]:
        return {"tokens": Token.objects.visible_to(self.user)}

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        # No redirect: the secret would have to wait in the session.
        form = self.make_form(request.POST)
        if form.is_valid():
            try:
                secret = tokens.issue_token(self.user, self.now, **form.cleaned_data)
                return self.show(form=self.make_form(None), secret=secret)
            except Refusal as refusal:
                form.refuse(refusal)
        return self.show(form=form)


class RevokeToken(ActionPage):
    title = button = "Revoke the token"
    consequence = "Any program that uses it stops working at once."
    done = "Token revoked."
    grave = True

    @cached_property
    def token(self) -> Token:
        return get_object_or_404(Token.objects.visible_to(self.user), pk=self.kwargs["pk"])

    def allows(self, user: User) -> bool:
        return bool(self.token)

    def subject(self) -> object:
        return self.token.name

    def back(self) -> str:
        return reverse("tokens")

    def perform(self, data: dict[str, Any]) -> None:
        tokens.revoke_token(self.user, self.now, self.token)
