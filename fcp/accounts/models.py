from collections.abc import Collection
from copy import copy
from functools import cached_property
from typing import Any, ClassVar, Self

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.db.models.functions import Lower
from django.dispatch import Signal

from fcp import fulltext
from fcp.sql.prepared import prepared
from fcp.sql.running import run

MOST_UNREAD = 100  # counting stops here
UNREAD = f"""
    SELECT count(*) FROM (
        SELECT FROM fcp_unread u WHERE user_id = %s::bigint
        AND (SELECT organisation_id FROM fcp_notice WHERE id = u.notice_id) = %s::bigint LIMIT {MOST_UNREAD}
    ) newest
"""

# Sent with `user` when whatever opens the account without a password must stop working.
access_revoked = Signal()


class Party(models.TextChoices):
    SELLER = "seller", "Market Seller"
    MMU = "mmu", "MMU"
    PJM = "pjm", "PJM"


class Role(models.TextChoices):
    MEMBER = "member", "Staff"
    ADMINISTRATOR = "administrator", "Administrator"
    COMPLIANCE = "compliance", "Compliance"


class OrganisationQuerySet(models.QuerySet["Organisation"]):
    def visible_to(self, user: "User") -> Self:
        return self if user.sees_market else self.filter(pk=user.organisation_id)

    def sellers(self) -> Self:
        return self.filter(party=Party.SELLER)


class Organisation(models.Model):
    name = models.CharField(max_length=120)
    party = models.CharField(max_length=10, choices=Party)
    requires_second_factor = models.BooleanField(default=False, db_default=False)

    objects = OrganisationQuerySet.as_manager()

    class Meta:
        ordering = ["name"]
        indexes = [fulltext.index("organisation_words", fulltext.NAMES, "name")]
        constraints = [
            models.UniqueConstraint(Lower("name"), name="organisation_name_once"),
            models.UniqueConstraint(fields=["party"], condition=~Q(party="seller"), name="one_pjm_and_one_mmu"),
        ]

    def __str__(self) -> str:
        return self.name


class UserManager(BaseUserManager["User"]):
    def get_queryset(self) -> models.QuerySet["User"]:
        return super().get_queryset().select_related("organisation")

    def visible_to(self, user: "User") -> models.QuerySet["User"]:
        return self.all() if user.administers_market else self.filter(organisation=user.organisation_id)

    def locked(self) -> models.QuerySet["User"]:
        return self.select_for_update(of=("self",), no_key=True)

    def serving(self, organisations: Collection[int], among: Q | None = None) -> list["User"]:
        """Everyone who works for these, agents too, once for each organisation and acting for it."""
        shared = Exists(Membership.objects.filter(user=OuterRef("pk")))  # fills `is_agent` without a query each
        users = self.filter(among or Q())
        members = list(users.filter(organisation__in=organisations).annotate(is_agent=shared))  # type: ignore[no-redef]
        further = Membership.objects.filter(organisation__in=organisations, user__in=users.values("pk"))
        for row in further.select_related("user", "organisation"):
            row.user.is_agent = True
            members.append(row.user.seated(row.organisation, row.role))
        return sorted(members, key=lambda member: (member.name.casefold(), member.pk))


class User(AbstractBaseUser):
    """An account is deactivated, never deleted: every record that names it protects it.

    The row holds the home company. A copy made by `seated` holds the one acted for, so a record that belongs to
    an organisation must store it, and never reach it through its author.
    """

    email = models.EmailField(unique=True)
    name = models.CharField(max_length=120)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="users")
    role = models.CharField(max_length=15, choices=Role, default=Role.MEMBER)
    is_active = models.BooleanField(default=True)
    wants_digest = models.BooleanField(default=False)
    # An administrator other than PJM's has been shown a password link, and so may know the password.
    link_shown = models.BooleanField(default=False)
    # Mirrors allauth's authenticators, so that checking the requirement costs a request no query.
    has_second_factor = models.BooleanField(default=False, db_default=False)
    # Sessions and password links are signed with it, so raising it ends them for good.
    access_epoch = models.PositiveIntegerField(default=0, db_default=0)

    _row: "User | None" = None  # on a seated copy, the user as stored

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = EMAIL_FIELD = "email"

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name

    def save(self, **kwargs: Any) -> None:
        if self._row:
            named = kwargs.get("update_fields")
            fields = [field.name for field in self._meta.concrete_fields] if named is None else named
            kwargs["update_fields"] = set(fields) - {"id", "organisation", "organisation_id", "role"}
        super().save(**kwargs)

    def refresh_from_db(self, *args: Any, **kwargs: Any) -> None:
        seat = (self.organisation, self.role) if self._row else None
        super().refresh_from_db(*args, **kwargs)
        for name in ("companies", "is_agent", "invitations", "unread_count"):
            self.__dict__.pop(name, None)
        if seat:
            self.organisation, self.role = seat

    def get_session_auth_hash(self) -> str:
        return f"{super().get_session_auth_hash()}:{self.access_epoch}"

    def end_sessions(self) -> None:
        """The row must be locked."""
        self.access_epoch += 1
        self.save(update_fields=["access_epoch"])

    @property
    def owes_second_factor(self) -> bool:
        return self.organisation.requires_second_factor and not self.has_second_factor

    def seated(self, organisation: Organisation, role: str) -> "User":
        """A copy that acts for the organisation. Saving it never writes the organisation or the role."""
        member = copy(self)
        member.__dict__.pop("unread_count", None)
        member._row, member.organisation, member.role = self._row or self, organisation, role
        return member

    @cached_property
    def companies(self) -> list["User"]:
        """The user as each of their companies knows them, the home company first."""
        if self._row:
            return self._row.companies
        further = [] if self.sees_market else _memberships(self.pk)
        return [self.seated(self.organisation, self.role), *(self.seated(m.organisation, m.role) for m in further)]

    def acting_for(self, organisation_id: int | None) -> "User | None":
        return next((member for member in self.companies if member.organisation_id == organisation_id), None)

    @property
    def other_companies(self) -> list["User"]:
        return [member for member in self.companies if member.organisation_id != self.organisation_id]

    @cached_property
    def is_agent(self) -> bool:
        return len(self.companies) > 1

    @cached_property
    def invitations(self) -> list["AgentInvitation"]:
        return [] if self.sees_market else _invitations(self.email)

    @cached_property
    def unread_count(self) -> int:
        return int(run(UNREAD, [self.pk, self.organisation_id])[0][0])

    @property
    def is_administrator(self) -> bool:
        return self.is_active and self.role == Role.ADMINISTRATOR

    def administers(self, organisation_id: int) -> bool:
        return self.administers_market or (self.is_administrator and self.organisation_id == organisation_id)

    @property
    def is_compliance(self) -> bool:
        return self.role == Role.COMPLIANCE

    def acts_as(self, party: Party) -> bool:
        """Compliance staff read what their organisation may read, and change nothing (V3)."""
        return self.is_active and not self.is_compliance and self.organisation.party == party

    @property
    def is_seller(self) -> bool:
        return self.acts_as(Party.SELLER)

    @property
    def is_mmu(self) -> bool:
        return self.acts_as(Party.MMU)

    @property
    def is_pjm(self) -> bool:
        return self.acts_as(Party.PJM)

    @property
    def sees_market(self) -> bool:
        return self.organisation.party != Party.SELLER

    @property
    def administers_market(self) -> bool:
        return self.is_pjm and self.role == Role.ADMINISTRATOR

    def files_for(self, seller_id: int) -> bool:
        return self.is_seller and self.organisation_id == seller_id


class Membership(models.Model):
    """A further seller that a seller's user acts for. PJM and the MMU neither have agents nor are any."""

    user = models.ForeignKey(User, models.PROTECT, related_name="memberships", db_index=False)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="memberships")
    role = models.CharField(max_length=15, choices=Role)

    class Meta:
        ordering = ["organisation__name"]
        constraints = [models.UniqueConstraint(fields=["user", "organisation"], name="membership_once")]


class AgentInvitationQuerySet(models.QuerySet["AgentInvitation"]):
    def addressed_to(self, user: User) -> Self:
        return self.none() if user.sees_market else self.filter(email=user.email).select_related("organisation")


class AgentInvitation(models.Model):
    """It names an address, not an account, so that it tells the seller nothing about who has one."""

    email = models.EmailField()
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="agent_invitations")
    role = models.CharField(max_length=15, choices=Role)

    objects = AgentInvitationQuerySet.as_manager()

    class Meta:
        ordering = ["email", "pk"]
        constraints = [models.UniqueConstraint(fields=["email", "organisation"], name="agent_invited_once")]


@prepared
def _memberships(user_id: int) -> models.QuerySet[Membership]:
    return Membership.objects.filter(user=user_id).select_related("organisation")


@prepared
def _invitations(email: str) -> models.QuerySet[AgentInvitation]:
    return AgentInvitation.objects.filter(email=email).select_related("organisation")
