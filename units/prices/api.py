from datetime import date, datetime
from typing import Any, Literal

from django.shortcuts import get_object_or_404
from ninja import File, Form, Router, Schema, UploadedFile
from pydantic import Field

from fcp import words
from fcp.api.errors import invalid, permit
from fcp.api.gate import Call
from fcp.api.schemas import Amount, Day, Given, Id, Line, Named, StoredAmount, chosen, paged
from units.prices import actions
from units.prices.changes import Changes
from units.prices.forms import default_name
from units.prices.keeping import keeps, owner_for, series_named
from units.prices.models import PriceUnit, Series, SeriesKind
from units.prices.reader import FoundSeries

router = Router()


class SeriesIn(Given):
    name: Line
    source: Line
    unit: PriceUnit
    kind: SeriesKind = Field(SeriesKind.INDEX, validate_default=True)


class SeriesOut(Named):
    source: str
    unit: str
    kind: str
    owner: Named | None


class PriceIn(Given):
    trade_date: Day
    value: Amount


class PricesIn(Given):
    prices: list[PriceIn] = Field(min_length=1)


class PriceOut(Schema):
    trade_date: date
    value: StoredAmount
    version: int
    recorded_at: datetime


class Saved(Schema):
    series: SeriesOut
    new: int
    corrected: int
    unchanged: int
    left_out: list[date] = Field(description="Days that are still to come.")


class Uploaded(Schema):
    saved: list[Saved]
    passed_over: list[str] = Field(description="The file's other series.")
    problems: list[str] = Field(description="What in the file was not read.")


class UploadOptions(Schema):
    label: str = Field("", max_length=1000, description="Which of the file's series to take, if it has several.")
    name: Line = Field("", description="The series to save it as.")
    unit: Line = Field("", description="For a new series, if the file does not say.")
    source: Line = Field("", description="For a new series.")
    date_order: Literal["", "mdy", "dmy"] = ""
    decimal_mark: Literal["", ".", ","] = ""


def _saved(series: Series, changes: Changes) -> dict[str, Any]:
    counts = {"new": len(changes.new), "corrected": len(changes.corrected), "unchanged": changes.unchanged}
    return {"series": series, "left_out": changes.to_come, **counts}


def _permit_loading(request: Call) -> None:
    permit(request.user.is_seller or request.user.is_pjm, "PJM or a Market Seller")


@router.get("/series", response=list[SeriesOut])
@paged
def list_series(request: Call, name: Line | None = None) -> Any:
    visible = Series.objects.visible_to(request.user).select_related("owner")
    return visible.filter(**chosen(name__iexact=name)).order_by("name", "pk")


@router.post("/series", response={201: SeriesOut})
def add_series(request: Call, body: SeriesIn) -> Any:
    _permit_loading(request)
    return actions.add_series(request.user, request.now, **dict(body))


@router.get("/series/{series}/prices", response=list[PriceOut])
@paged
def list_prices(request: Call, series: Id, since: Day | None = None, until: Day | None = None) -> Any:
    """Newest first, each as last corrected."""
    found = get_object_or_404(Series.objects.visible_to(request.user), pk=series)
    return found.prices.filter(**chosen(trade_date__gte=since, trade_date__lte=until)).latest_versions()


@router.post("/series/{series}/prices", response=Saved)
def enter_prices(request: Call, series: Id, body: PricesIn) -> Any:
    """All are saved or none. A changed price is kept as a correction."""
    found = get_object_or_404(Series.objects.visible_to(request.user), pk=series)
    permit(keeps(request.user, found), "the keeper of the series")
    prices: dict[date, Any] = {}
    for n, price in enumerate(body.prices):
        if prices.setdefault(price.trade_date, price.value) != price.value:
            raise invalid(f"prices[{n}].trade_date", "This day is given twice, with different prices.")
    return _saved(found, actions.enter_prices(request.user, request.now, found, prices))


@router.post("/price-files", response=Uploaded)
def upload_prices(request: Call, file: File[UploadedFile], options: Form[UploadOptions]) -> Any:
    """Imports at once. Of a file with several series it takes the one labelled, or else those that you keep."""
    _permit_loading(request)
    user, now, owner = request.user, request.now, owner_for(request.user)
    upload = actions.upload_prices(user, now, file, date_order=options.date_order, decimal_mark=options.decimal_mark)
    read = actions.read_upload(upload)
    wanted = [found for found in read.series if options.label.casefold() in ("", found.label.casefold())]
    picks = [_pick(found, options, upload.document.name, owner) for found in wanted]
    if len(picks) > 1:
        picks = [] if options.name else [pick for pick in picks if series_named(pick.name, owner)]
    if not picks:
        labels = words.listed((found.label for found in read.series), 20)
        raise invalid("label", f"Say which of the file's series to import: {labels}.")
    done, taken = actions.import_prices(user, now, upload, picks), {pick.found.label for pick in picks}
    return {
        "saved": [_saved(series, changes) for series, changes in done.items()],
        "passed_over": [found.label for found in read.series if found.label not in taken],
        "problems": read.problems,
    }


def _pick(found: FoundSeries, options: UploadOptions, filename: str, owner: int | None) -> actions.SeriesImport:
    name = options.name or default_name(found, filename, owner)
    known = series_named(name, owner)
    return actions.SeriesImport(
        found, name, options.unit or found.unit or (known.unit if known else ""), options.source
    )
