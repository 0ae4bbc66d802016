from typing import ClassVar, Self

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower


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

    objects = OrganisationQuerySet.as_manager()

    class Meta:
        ordering = ["name"]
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


class User(AbstractBaseUser):
    """An account is deactivated, never deleted: every record that names it protects it."""

    email = models.EmailField(unique=True)
    name = models.CharField(max_length=120)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="users")
    role = models.CharField(max_length=15, choices=Role, default=Role.MEMBER)
    is_active = models.BooleanField(default=True)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = EMAIL_FIELD = "email"

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name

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
