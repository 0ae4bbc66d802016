from datetime import date
from decimal import Decimal
from typing import Self

from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower
from django.urls import reverse

from fcp.accounts.models import Organisation, User
from fcp.documents.models import Document
from fcp.immutable import append_only


class PriceUnit(models.TextChoices):
    MMBTU = "$/MMBtu", "$/MMBtu"
    GALLON = "$/gallon", "$/gallon"
    BARREL = "$/barrel", "$/barrel"
    TON = "$/ton", "$/ton"
    MCF = "$/Mcf", "$/Mcf"
    THERM = "$/therm", "$/therm"


EXACT_HEAT_CONTENT: dict[str, Decimal] = {PriceUnit.MMBTU: Decimal(1), PriceUnit.THERM: Decimal("0.1")}


class SeriesKind(models.TextChoices):
    INDEX = "index", "Index settles"
    QUOTES = "quotes", "Documented quotes"
    DELIVERIES = "deliveries", "Fuel deliveries"


class SeriesQuerySet(models.QuerySet["Series"]):
    def visible_to(self, user: User) -> Self:
        """PJM's series are open to the market. A seller's own are for it and the reviewers."""
        return self.all() if user.sees_market else self.filter(Q(owner=None) | Q(owner=user.organisation_id))

    def public(self) -> Self:
        return self.filter(owner=None)


class Series(models.Model):
    """An index, a book of quotes, or one stock's deliveries. Only a seller keeps the last two."""

    owner = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")  # null for PJM's
    kind = models.CharField(max_length=10, choices=SeriesKind, default=SeriesKind.INDEX)
    name = models.CharField(max_length=200)
    source = models.CharField("index source", max_length=200)
    unit = models.CharField(max_length=10, choices=PriceUnit)

    objects = SeriesQuerySet.as_manager()

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(Lower("name"), "owner", name="series_name_once", nulls_distinct=False)]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("series", args=[self.pk])

    @property
    def per(self) -> str:
        return self.unit.removeprefix("$/")


class PriceUploadQuerySet(models.QuerySet["PriceUpload"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(document__uploaded_for=user.organisation_id)


class PriceUpload(models.Model):
    """A price file, kept from its preview on as the evidence for what was imported from it."""

    document = models.OneToOneField(Document, models.PROTECT, related_name="+")
    date_order = models.CharField(max_length=3, blank=True)
    decimal_mark = models.CharField(max_length=1, blank=True)
    # A file of quotes or deliveries is for one series. A file of settles names its own.
    series = models.ForeignKey(Series, models.PROTECT, null=True, related_name="+", db_index=False)
    evidence = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+", db_index=False)

    objects = PriceUploadQuerySet.as_manager()


class PriceQuerySet(models.QuerySet["Price"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(series__in=Series.objects.visible_to(user))

    def latest_versions(self) -> Self:
        return self.order_by("-trade_date", "-version").distinct("trade_date")

    def settles(self) -> dict[date, Decimal]:
        """One series' prices by trade date, as last corrected."""
        return dict(self.latest_versions().values_list("trade_date", "value"))


class Price(models.Model):
    """One version of one day's settle, or of the quote for one Operating Day. A correction is the next version."""

    series = models.ForeignKey(Series, models.PROTECT, related_name="prices", db_index=False)
    trade_date = models.DateField()
    version = models.PositiveIntegerField(default=1)
    value = models.DecimalField("price", max_digits=19, decimal_places=10)
    recorded_at = models.DateTimeField("recorded")
    upload = models.ForeignKey(PriceUpload, models.PROTECT, null=True, related_name="+", db_index=False)
    # A quote's evidence.
    supplier = models.CharField(max_length=200, blank=True)
    evidence = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+", db_index=False)

    objects = PriceQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["series", "trade_date", "version"], name="price_version_once")]
        triggers = append_only()


class DeliveryQuerySet(models.QuerySet["Delivery"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(series__in=Series.objects.visible_to(user))

    def latest_versions(self) -> Self:
        return self.order_by("reference", "-version").distinct("reference")


class Delivery(models.Model):
    """One version of one delivery into a stock. A correction, or striking it out, is the next version."""

    series = models.ForeignKey(Series, models.PROTECT, related_name="deliveries", db_index=False)
    reference = models.CharField(max_length=100)  # its ticket or invoice number, which says that it is the same one
    version = models.PositiveIntegerField(default=1)
    day = models.DateField("delivered")
    quantity = models.DecimalField(max_digits=19, decimal_places=10)  # in the unit that the series is priced by
    price = models.DecimalField(max_digits=19, decimal_places=10)
    on_hand = models.DecimalField(max_digits=19, decimal_places=10, null=True)  # the stock just before it, if measured
    struck_out = models.BooleanField(default=False)
    recorded_at = models.DateTimeField("recorded")
    upload = models.ForeignKey(PriceUpload, models.PROTECT, null=True, related_name="+", db_index=False)

    objects = DeliveryQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["series", "reference", "version"], name="delivery_version_once")]
        triggers = append_only()
