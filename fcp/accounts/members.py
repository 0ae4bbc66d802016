"""An organisation's users as a list: its own, and its agents in the role that they hold there."""

from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from fcp.accounts.models import Membership, Organisation, Role, User


def members_of(organisation: Organisation) -> QuerySet[Any]:
    seats = Membership.objects.filter(user=OuterRef("pk"))
    here = seats.filter(organisation=organisation)
    members = User.objects.filter(Q(organisation=organisation) | Exists(here))
    return members.annotate(role_here=Coalesce(Subquery(here.values("role")), "role"), shared=Exists(seats))


def status_of(user: User) -> str:
    if not user.is_active:
        return "Deactivated"
    return "Active" if user.has_usable_password() or user.last_login else "Invited"


class MemberTable(tables.Table):
    name = tables.TemplateColumn('{{ value }}{% if record.shared %} <span class="tag">Agent</span>{% endif %}')
    email = tables.Column("E-mail address")
    role_here = tables.Column("Role")
    is_active = tables.Column("Status")
    has_second_factor = tables.Column("Two-factor")
    actions = tables.TemplateColumn(template_name="account/member_actions.html", orderable=False)

    def render_role_here(self, value: str) -> str:
        return Role(value).label

    def render_has_second_factor(self, value: bool) -> str:
        return "On" if value else "Off"

    def render_is_active(self, record: User) -> str:
        return status_of(record)


class MemberFilter(django_filters.FilterSet):
    text = django_filters.CharFilter(label="Name or address", method="containing")
    role_here = django_filters.ChoiceFilter(choices=Role.choices, empty_label="Any", label="Role")

    def containing(self, members: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        return members.filter(Q(name__icontains=text) | Q(email__icontains=text))
