from typing import Any

from allauth.account import forms as allauth
from allauth.core import context
from django import forms
from django.contrib.auth.password_validation import validate_password

from fcp.accounts.models import Role
from fcp.notices.digests import HOUR
from fcp.pages.forms import Form
from fcp.security import rates

PASSWORD_HELP = "At least 10 characters, and not a common password."
ROLE_HELP = (
    "Staff do their organisation's work. Compliance users read everything that it may read, and change nothing. "
    "Administrators also manage its users."
)


class SetupForm(Form):
    name = forms.CharField(label="Your name", max_length=120)
    email = forms.EmailField(label="E-mail address", max_length=254)
    password = forms.CharField(
        strip=False,
        max_length=200,
        validators=[validate_password],
        widget=forms.PasswordInput({"autocomplete": "new-password"}, render_value=True),
        help_text=PASSWORD_HELP,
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


class AddressForm(Form):
    email = forms.EmailField(label="E-mail address", max_length=254, help_text="The one that the agent signs in with.")


class AgentForm(AddressForm):
    role = forms.ChoiceField(choices=Role.choices, help_text=ROLE_HELP)


class MailForm(Form):
    mail = forms.ChoiceField(
        label="Routine e-mail",
        widget=forms.RadioSelect,
        choices=[("at_once", "At once"), ("digest", f"In one digest a day, at {HOUR:%H:%M} ET")],
        help_text="Formal notices, such as decisions, expirations, transfers and PJM's requests, always go at once.",
    )


class PlainPasswordHelp:
    """allauth writes HTML into its help texts, which our forms show as text."""

    fields: dict[str, forms.Field]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, field in self.fields.items():
            field.help_text = PASSWORD_HELP if name == "password1" else ""
            field.widget.attrs.pop("placeholder", None)


class SignInForm(PlainPasswordHelp, allauth.LoginForm): ...


class ChangePasswordForm(PlainPasswordHelp, allauth.ChangePasswordForm):
    def clean_oldpassword(self) -> str:
        return rates.guess_password(context.request, self.user.email, super().clean_oldpassword)


class AskForLinkForm(allauth.ResetPasswordForm):
    def clean_email(self) -> str:
        """Counted whether or not the address has an account, so the refusal tells nothing."""
        rates.RESET_MAILS.spend(rates.account_of(self.cleaned_data["email"]))
        return super().clean_email()


class ChoosePasswordForm(PlainPasswordHelp, allauth.ResetPasswordKeyForm): ...
