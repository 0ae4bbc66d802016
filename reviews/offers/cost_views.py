"""Showing what the policy in effect yields on a day, as known now or as known earlier."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponseBase

from fcp import clock, words
from fcp.calendar.models import load_calendar
from fcp.pages import charts
from fcp.pages.forms import FIRST_DAY, LAST_DAY, DayField, Form
from fcp.pages.lists import csv_download
from reviews.methods.method import Stage
from reviews.offers.policy_cost import PolicyCost, StageCost, costs_under_policy
from reviews.offers.standing import DayStanding
from reviews.offers.unit_pages import AboutTimeline
from units.registry.models import Shape

INSTANT = timedelta(microseconds=1)
TOTAL = "Total Fuel Related Cost"


class DayForm(Form):
    day = DayField(label="Operating Day", required=False)
    known = DayField(label="Prices as known at the end of", required=False)
    before = forms.DateTimeField(widget=forms.HiddenInput, required=False)  # a link to just before a correction

    def known_at(self) -> datetime | None:
        if not self.is_valid():
            return None
        known, before = self.cleaned_data["known"], self.cleaned_data["before"]
        if before and FIRST_DAY.year <= before.year <= LAST_DAY.year:
            return before - INSTANT
        return clock.start_of(known + clock.DAY) - INSTANT if known else None


def cost_panels(standing: DayStanding, known_at: datetime | None) -> list[dict[str, Any]]:
    calendar = load_calendar()
    panels = []
    for n, cost in enumerate(costs_under_policy(standing, calendar, known_at)):
        stages, corrected_at = list(cost.stages.values()), max(cost.corrections, default=None)
        earlier = corrected_at and costs_under_policy(standing, calendar, corrected_at - INSTANT)[n]
        panels.append(
            {
                "cost": cost,
                "stages": stages,
                "rows": list(_rows(stages, standing.specification.offer_outputs)),
                "chart": _chart(cost, standing),
                "corrected_at": corrected_at,
                "earlier": list(earlier.stages.values()) if earlier else [],
            }
        )
    return panels


def _rows(stages: list[StageCost], outputs: list[Decimal]) -> Iterator[tuple[str, str, list[Decimal | None]]]:
    """Each figure's name, its unit, and its value at each stage."""
    costs, offers = [stage.costed.cost for stage in stages], [stage.offer for stage in stages]
    for name, figure in (("Fuel, delivered", "fuel_cost"), ("Allowances", "emissions_cost")):
        yield name, "MMBtu", [getattr(cost, figure, None) for cost in costs]
    if rate := max((stage.costed.adders.rate("mmbtu") for stage in stages), default=None):
        yield "Approved adders", "MMBtu", [rate] * len(stages)
    yield TOTAL, "MMBtu", [getattr(cost, "tfrc", None) for cost in costs]
    if any(offers):
        if any(offer and offer.start_cost is not None for offer in offers):
            yield "Start-up", "start", [offer.start_cost if offer else None for offer in offers]
        yield "No-load", "h", [offer.no_load if offer else None for offer in offers]
        for n, mw in enumerate(outputs):
            yield f"{words.number(mw)} MW", "MWh", [offer.prices[n] if offer else None for offer in offers]


def _chart(cost: PolicyCost, standing: DayStanding) -> dict[str, Any] | None:
    lines = {stage.label: priced.offer.prices for stage, priced in cost.stages.items() if priced.offer}
    outputs, stepped = standing.specification.offer_outputs, standing.specification.shape != Shape.SLOPED
    return (
        charts.by_output(f"{cost.label} offer by output", "$/MWh", outputs, lines, stepped=stepped) if lines else None
    )


class CostDownload(AboutTimeline):
    header = (
        "Unit ID",
        "Operating Day",
        "Prices as known at",
        "Policy",
        "Fuel",
        "Stage",
        "In force in hours ending",
        "Fuel cost ($/MMBtu)",
        "Allowances ($/MMBtu)",
        "Total Fuel Related Cost ($/MMBtu)",
        "Start-up ($)",
        "No-load ($/h)",
        "MW",
        "Price ($/MWh)",
        "Sources",
    )

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        form = DayForm(request.GET)
        if not (form.is_valid() and self.may_see(kwargs["day"])):
            raise Http404
        day: date = kwargs["day"]
        standing, known_at = self.timeline.on(day), form.known_at()
        rows = [row for cost in costs_under_policy(standing, load_calendar(), known_at) for row in _csv_rows(cost)]
        lead = (self.unit.code, day, known_at or self.now)
        rows = rows or [(*[None] * 11, standing.why)]
        return csv_download(f"{self.unit.code} cost {day}", self.header, [(*lead, *row) for row in rows])


def _csv_rows(cost: PolicyCost) -> Iterator[Sequence[object]]:
    if not cost.burn:
        yield (cost.policy.number, cost.label, *[None] * 9, "Documented only: not computed.")
        return
    hours: dict[Stage, str] = {priced.stage: f"{first} to {last}" for first, last, priced in cost.in_force()}
    for stage, priced in cost.stages.items():
        figures, offer = priced.costed.cost, priced.offer
        lead = (cost.policy.number, cost.label, stage.label, hours.get(stage))
        totals = (figures.fuel_cost, figures.emissions_cost, figures.tfrc) if figures else (None,) * 3
        tried = (f"{t.source}{'' if t.used else ' (not used)'}: {t.note}" for f in priced.costed.fuels for t in f.tried)
        adders = (f"{filing.policy.number}: {text}" for filing, text in priced.costed.adders.lines())
        sources = priced.costed.problem or " ".join([*tried, *adders])
        if offer is None:
            yield (*lead, *totals, *[None] * 4, sources)
            continue
        for mw, price in zip(priced.specification.offer_outputs, offer.prices, strict=True):
            yield (*lead, *totals, offer.start_cost, offer.no_load, mw.normalize(), price, sources)
