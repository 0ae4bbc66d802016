from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password

from fcp.accounts.models import Role
from fcp.pages.forms import Form

ROLE_HELP = (
    "Staff do their organisation's work. Compliance users read everything that it may read, and change nothing. "
    "PJM's administrators also manage organisations and users."
)


class SetupForm(Form):
    name = forms.CharField(label="Your name", max_length=120)
    email = forms.EmailField(label="E-mail address", max_length=254)
    password = forms.CharField(
        strip=False,
        max_length=200,
        validators=[validate_password],
        widget=forms.PasswordInput({"autocomplete": "new-password"}, render_value=True),
        help_text="At least 10 characters.",
    )
    again = forms.CharField(label="Password again", strip=False, widget=forms.PasswordInput(render_value=True))

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.pop("again", None) != data.get("password") and not self.errors:
            self.add_error("again", "The two passwords differ.")
        return data


class OrganisationForm(Form):
    name = forms.CharField(max_length=120)


class InvitationForm(Form):
    name = forms.CharField(max_length=120)
    email = forms.EmailField(label="E-mail address", max_length=254)
    role = forms.ChoiceField(choices=Role.choices, help_text=ROLE_HELP)


class UserForm(Form):
    name = forms.CharField(max_length=120)
    role = forms.ChoiceField(choices=Role.choices, help_text=ROLE_HELP)
    is_active = forms.BooleanField(
        label="Active", required=False, help_text="A deactivated user is signed out at once. History still names them."
    )
