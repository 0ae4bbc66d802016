from typing import Any

from django import forms
from django.http import HttpRequest

from fcp.accounts.models import User
from fcp.pages.forms import Form
from fcp.refusal import Refusal
from fcp.security import codes, rates

CODE_INPUT = forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric"})


class CodeForm(Form):
    code = forms.CharField(
        max_length=40, widget=CODE_INPUT, help_text="Six digits from your authenticator app, or a recovery code."
    )

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user

    def clean_code(self) -> str:
        try:
            if codes.use_code(self.user, self.cleaned_data["code"]):
                return ""
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from refusal
        raise forms.ValidationError("That code is wrong, or has been used. Wait for the app's next one.")


class EnrolForm(Form):
    code = forms.CharField(max_length=40, widget=CODE_INPUT, help_text="The six digits that the app now shows.")
    password = forms.CharField(
        label="Your password", strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )

    def __init__(self, *args: Any, request: HttpRequest, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.request, self.user = request, user
        if not user.has_usable_password():  # they have only ever used single sign-on
            del self.fields["password"]

    def clean_password(self) -> str:
        typed = self.cleaned_data["password"]
        if not rates.guess_password(self.request, self.user.email, lambda: self.user.check_password(typed)):
            raise forms.ValidationError("That is not your password.")
        return ""


class RequirementForm(Form):
    required = forms.BooleanField(label="Require two-factor sign-in of every user and agent", required=False)
