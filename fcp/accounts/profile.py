"""A user's own pages: how mail comes, which company they act for, and invitations to act for more."""

from functools import cached_property
from typing import Any, cast

from allauth.account.views import password_change
from django.contrib import messages
from django.contrib.auth import logout
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from fcp.accounts import actions, agents, forms
from fcp.accounts.middleware import COMPANY
from fcp.accounts.models import AgentInvitation, User
from fcp.pages.views import ActionPage, Page


class Profile(ActionPage):
    title = "Your account"
    template_name = "account/profile.html"
    form_class = forms.MailForm
    done = "Saved."

    def back(self) -> str:
        return reverse("profile")

    def initial(self) -> dict[str, Any]:
        return {"mail": "digest" if self.user.wants_digest else "at_once"}

    def perform(self, data: dict[str, Any]) -> None:
        actions.choose_mail(self.user, self.now, digest=data["mail"] == "digest")


def change_password(request: HttpRequest) -> HttpResponseBase:
    """allauth would let someone who came by single sign-on set a password with no proof. They get a link by e-mail."""
    if cast(User, request.user).has_usable_password():
        return password_change(request)
    messages.info(request, "You have no password yet. Ask for a link here to choose one.")
    return redirect("account_reset_password")


class SwitchCompany(Page):
    """Mail to an agent links here, so that even a list opens for the company that the mail was about."""

    title = "Switch company"
    template_name = "account/switch.html"

    @cached_property
    def wanted(self) -> User:
        if wanted := self.user.acting_for(self.kwargs["pk"]):
            return wanted
        raise Http404

    @cached_property
    def destination(self) -> str:
        path = self.request.POST.get("next") or self.request.GET.get("next", "")
        is_ours = path.startswith("/") and path.isprintable() and url_has_allowed_host_and_scheme(path, None)
        return path if is_ours else reverse("home")

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return redirect(self.destination) if self.wanted.organisation_id == self.user.organisation_id else self.show()

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        request.session[COMPANY] = self.wanted.organisation_id
        messages.info(request, f"You are now acting for {self.wanted.organisation}.")
        return redirect(self.destination)


class AnswerInvitation(ActionPage):
    title = "Act for another company"
    template_name = "account/invitation.html"

    @cached_property
    def invitation(self) -> AgentInvitation:
        return get_object_or_404(AgentInvitation.objects.addressed_to(self.user), pk=self.kwargs["pk"])

    def context(self) -> dict[str, Any]:
        return {"invitation": self.invitation}

    def back(self) -> str:
        return reverse("profile")

    def perform(self, data: dict[str, Any]) -> str | None:
        if "decline" in self.request.POST:
            agents.decline(self.user, self.now, self.invitation)
            self.done = "Invitation declined."
            return None
        agents.accept(self.user, self.now, self.invitation)
        self.done = f"You can now switch to {self.invitation.organisation}."
        if User.objects.get(pk=self.user.pk).access_epoch == self.user.access_epoch:
            return None
        logout(self.request)
        self.done = "Accepted. Choose a new password with the link sent to you, or ask PJM's administrator for one."
        return reverse("account_login")
