from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.db.models import Count, QuerySet
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from fcp import clock
from fcp.accounts import actions, agents, forms
from fcp.accounts.members import MemberFilter, MemberTable, members_of, status_of
from fcp.accounts.models import Organisation, Party, Role, User
from fcp.accounts.setup import opens_setup
from fcp.pages.forms import Form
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
        return user.is_administrator

    @cached_property
    def organisation(self) -> Organisation:
        organisation = get_object_or_404(Organisation.objects.visible_to(self.user), pk=self.kwargs["pk"])
        if not self.user.administers(organisation.pk):
            raise PermissionDenied
        return organisation

    @cached_property
    def member(self) -> User:
        """The user as the administrator's own company knows them. PJM's says which company with `?at=`."""
        companies = get_object_or_404(User, pk=self.kwargs["pk"]).companies
        at = self.request.GET.get("at")
        for member in companies:
            if self.user.administers(member.organisation_id) and at in (None, str(member.organisation_id)):
                return member
        raise Http404

    def offer_link(self, user: User) -> str:
        """Go back to the user's organisation, which shows their link once."""
        self.request.session["password_link_for"] = user.pk
        return reverse("organisation", args=[user.organisation_id])


class MarketAdministration(Administration):
    def allows(self, user: User) -> bool:
        return user.administers_market


class OrganisationTable(tables.Table):
    name = tables.Column(linkify=("organisation", [tables.A("pk")]))
    party = tables.Column()
    members = tables.Column("Users")


class OrganisationFilter(django_filters.FilterSet):
    name = django_filters.CharFilter(lookup_expr="icontains", label="Name")


class Organisations(MarketAdministration, ListPage):
    title = "Organisations"
    template_name = "account/organisations.html"
    table_class = OrganisationTable
    filter_class = OrganisationFilter
    export_header = ("Name", "Party", "Users")

    def export_row(self, row: Any) -> tuple[object, ...]:
        return (row.name, row.get_party_display(), row.members)

    def rows(self) -> QuerySet[Any]:
        members = Count("users", distinct=True) + Count("memberships", distinct=True)
        return Organisation.objects.visible_to(self.user).annotate(members=members).order_by("name")


class OrganisationPage(Administration, ListPage):
    title = "Users"
    template_name = "account/organisation.html"
    table_class = MemberTable
    filter_class = MemberFilter
    empty = "No users yet. Invite the first."
    export_header = ("Name", "E-mail address", "Role", "Status", "Agent")

    def rows(self) -> QuerySet[Any]:
        return members_of(self.organisation)

    def export_row(self, row: Any) -> tuple[object, ...]:
        return (row.name, row.email, Role(row.role_here).label, status_of(row), row.shared)

    def context(self) -> dict[str, Any]:
        invited = self.rows().filter(pk=self.request.session.pop("password_link_for", None)).first()
        return {"invited": invited, "link": invited and actions.link_to_show(self.user, invited)}


class AddSeller(MarketAdministration, ActionPage):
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


class Rename(MarketAdministration, OrganisationAction):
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


class AgentAction(OrganisationAction):
    def subject(self) -> object:
        if self.organisation.party != Party.SELLER:
            raise Http404
        return self.organisation


class AddAgent(AgentAction):
    title = button = "Add an agent"
    lead = "For someone who already has a login with another Market Seller. Invite anyone else as a user."
    form_class = forms.AgentForm
    consequence = "The agent will see all of this company's records, drafts included."

    def perform(self, data: dict[str, Any]) -> None:
        agents.add_agent(self.user, self.now, self.organisation, **data)
        asked = "If that address has a seller's login, its owner is asked, and joins on accepting."
        self.done = "Agent added." if self.user.administers_market else asked


class RemoveAgent(AgentAction):
    title = button = "Remove an agent"
    form_class = forms.AddressForm
    consequence = "They lose this company's records at once. History still names them."
    done = "Agent removed."
    grave = True

    def initial(self) -> dict[str, Any]:
        return {"email": self.request.GET.get("email", "")}

    def perform(self, data: dict[str, Any]) -> str | None:
        agents.remove_agent(self.user, self.now, self.organisation, **data)
        return reverse("home") if data["email"].lower() == self.user.email else None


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

    def make_form(self, data: QueryDict | None) -> Form:
        form = super().make_form(data)
        if self.member.is_agent and not self.user.administers_market:
            del form.fields["name"], form.fields["is_active"]
        return form

    def perform(self, data: dict[str, Any]) -> str | None:
        actions.change_user(self.user, self.now, self.member, **self.initial() | data)
        stepped_down = self.member.pk == self.user.pk and data["role"] != self.user.role
        return reverse("home") if stepped_down else None


class PasswordLink(UserAction):
    title = button = "Issue a password link"
    consequence = "Whoever holds the link can set this user's password. The user is told by e-mail, and it is logged."
    done = "Password link issued."

    def perform(self, data: dict[str, Any]) -> str:
        actions.issue_password_link(self.user, self.now, self.member)
        return self.offer_link(self.member)
