"""Alder Power's computed methods, and the made-up stock and quotes behind them."""

from datetime import date, datetime
from decimal import Decimal

from django.core.files.base import ContentFile

from fcp import clock
from fcp.accounts.models import User
from reviews.demo import prices
from reviews.demo.texts import allowance, index_source
from reviews.methods.method import Charge, Method, SeriesName, Source, SourceKind
from units.prices import actions
from units.prices.changes import DeliveryRow
from units.prices.models import Series, SeriesKind

# The smallest file that opens as a blank page.
EVIDENCE = (
    b"%PDF-1.1\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj\n"
    b"3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]>>endobj\ntrailer<</Root 1 0 R>>\n"
)


class Methods:
    def __init__(self, seller: User, now: datetime, series: dict[str, Series]) -> None:
        self.seller, self.series, self.began = seller, series, clock.day_of(now)
        self.quotes = self._own(now, "Supplier gas quotes (made up)", "$/MMBtu", SeriesKind.QUOTES)
        self.tank = self._own(now, "Alder Point oil tank (made up)", "$/gallon", SeriesKind.DELIVERIES)
        self.deliver(now)

    def _own(self, now: datetime, name: str, unit: str, kind: SeriesKind) -> Series:
        return actions.add_series(self.seller, now, name=name, source=prices.SOURCE, unit=unit, kind=kind)

    def deliver(self, now: datetime) -> None:
        """A bargeload every 45 days, up to now."""
        first, (_, _, usual, winter) = self.began - prices.HISTORY_DAYS * clock.DAY, prices.SERIES["oil"]
        days = [first + n * clock.DAY for n in range(0, (clock.day_of(now) - first).days, 45)]
        rows = [
            DeliveryRow(f"T-{n}", day, Decimal(60_000), prices.price_on(day, usual, winter), Decimal(90_000))
            for n, day in enumerate(days, 101)
        ]
        actions.record_deliveries(self.seller, now, self.tank, rows)

    def quote(self, now: datetime) -> None:
        day, evidence = clock.day_of(now) + clock.DAY, ContentFile(EVIDENCE, "made-up-quote.pdf")
        price, supplier = Decimal("3.48"), "Example Gas Supply"
        actions.enter_quote(self.seller, now, self.quotes, day=day, price=price, supplier=supplier, evidence=evidence)

    def gas(
        self, *, lag_days: int = 2, max_age_days: int = 6, transport: str = "0.12", co2_until: date | None = None
    ) -> Method:
        quoted = Source(kind=SourceKind.QUOTE, series=SeriesName.of(self.quotes))
        return Method(
            loss_percent=Decimal("1.5"),
            day_ahead=[index_source(self.series["gas"], lag_days, max_age_days), quoted],
            intraday=[index_source(self.series["gas"], 1, max_age_days), quoted],
            charges=[Charge(kind="transport", amount=Decimal(transport))],
            emissions=[
                allowance("nox", "0.09", self.series["nox"], season_opens="05-01", season_closes="09-30"),
                allowance("co2", "117", self.series["co2"], last_day=co2_until),
            ],
        )

    def oil(self) -> Method:
        stock = Source(kind=SourceKind.INVENTORY, series=SeriesName.of(self.tank))
        parts = [stock.model_copy(update={"share": Decimal(70)}), index_source(self.series["oil"], share=Decimal(30))]
        return Method(
            price_unit="$/gallon",
            heat_content=Decimal("0.138"),
            day_ahead=[Source(kind=SourceKind.BLEND, parts=parts), stock],
            charges=[Charge(kind="variable_lease", amount=Decimal("0.08"), fixed_part=Decimal(4500))],
        )
