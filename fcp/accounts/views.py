from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.db.models import Count, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from fcp import clock
from fcp.accounts import actions, forms
from fcp.accounts.models import Organisation, User
from fcp.accounts.setup import opens_setup
from fcp.pages.lists import ListPage
from fcp.pages.views import ActionPage, Page
from fcp.refusal import Refusal


@login_not_required
def setup(request: HttpRequest, token: str) -> HttpResponse:
    if not opens_setup(token):
        raise Http404
    form = forms.SetupForm(request.POST or None)
    if form.is_valid():
        try:
            login(request, actions.set_up_market(clock.now(), **form.cleaned_data))
            return redirect("organisations")
        except Refusal as refusal:
            form.refuse(refusal)
    return render(request, "account/setup.html", {"form": form})


class Administration(Page):
    def allows(self, user: User) -> bool:
        return user.administers_market

    @cached_property
    def organisation(self) -> Organisation:
        return get_object_or_404(Organisation.objects.visible_to(self.user), pk=self.kwargs["pk"])

    @cached_property
    def member(self) -> User:
        return get_object_or_404(User.objects.visible_to(self.user), pk=self.kwargs["pk"])

    def offer_link(self, user: User) -> str:
        """Go back to the user's organisation, which shows their link once."""
        self.request.session["password_link_for"] = user.pk
        return reverse("organisation", args=[user.organisation_id])


class OrganisationTable(tables.Table):
    name = tables.Column(linkify=("organisation", [tables.A("pk")]))
    party = tables.Column()
    members = tables.Column("Users")


class OrganisationFilter(django_filters.FilterSet):
    name = django_filters.CharFilter(lookup_expr="icontains", label="Name")


class Organisations(Administration, ListPage):
    title = "Organisations"
    template_name = "account/organisations.html"
    table_class = OrganisationTable
    filter_class = OrganisationFilter

    def rows(self) -> QuerySet[Any]:
        return Organisation.objects.visible_to(self.user).annotate(members=Count("users")).order_by("name")


class OrganisationPage(Administration):
    template_name = "account/organisation.html"

    def context(self) -> dict[str, Any]:
        members = list(User.objects.visible_to(self.user).filter(organisation=self.organisation))
        wanted = self.request.session.pop("password_link_for", None)
        invited = next((member for member in members if member.pk == wanted), None)
        return {"members": members, "invited": invited, "link": invited and actions.password_link(invited)}


class AddSeller(Administration, ActionPage):
    title = button = "Add a Market Seller"
    form_class = forms.OrganisationForm
    done = "Market Seller added. Now invite its first user."

    def back(self) -> str:
        return reverse("organisations")

    def perform(self, data: dict[str, Any]) -> str:
        return reverse("organisation", args=[actions.add_seller(self.user, self.now, **data).pk])


class OrganisationAction(Administration, ActionPage):
    def subject(self) -> object:
        return self.organisation

    def back(self) -> str:
        return reverse("organisation", args=[self.organisation.pk])


class Rename(OrganisationAction):
    title = button = "Rename"
    form_class = forms.OrganisationForm
    done = "Renamed."

    def initial(self) -> dict[str, Any]:
        return {"name": self.organisation.name}

    def perform(self, data: dict[str, Any]) -> None:
        actions.rename_organisation(self.user, self.now, self.organisation, **data)


class Invite(OrganisationAction):
    title = "Invite a user"
    button = "Invite"
    form_class = forms.InvitationForm
    done = "User invited."

    def perform(self, data: dict[str, Any]) -> str:
        return self.offer_link(actions.invite(self.user, self.now, self.organisation, **data))


class UserAction(Administration, ActionPage):
    def subject(self) -> object:
        return self.member.email

    def back(self) -> str:
        return reverse("organisation", args=[self.member.organisation_id])


class ChangeUser(UserAction):
    title = "Change a user"
    form_class = forms.UserForm
    done = "User saved."

    def initial(self) -> dict[str, Any]:
        return {name: getattr(self.member, name) for name in self.form_class.base_fields}

    def perform(self, data: dict[str, Any]) -> None:
        actions.change_user(self.user, self.now, self.member, **data)


class PasswordLink(UserAction):
    title = button = "Issue a password link"
    consequence = "Whoever holds the link can set this user's password. The user is told by e-mail, and it is logged."
    done = "Password link issued."

    def perform(self, data: dict[str, Any]) -> str:
        actions.issue_password_link(self.user, self.now, self.member)
        return self.offer_link(self.member)
