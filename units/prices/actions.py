"""Loading index prices. A file is saved whole or not at all, and a changed price is kept as a correction."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal

from django.core.files import File

from fcp import words
from fcp.accounts.models import Party, User
from fcp.accounts.permissions import require_party
from fcp.acts import Act
from fcp.audit.log import log
from fcp.deadlines.settling import acting
from fcp.documents.storing import check_size, store
from fcp.refusal import Refusal, require_text
from fcp.tabular.errors import TableError
from units.prices.models import Price, PriceUnit, PriceUpload, Series
from units.prices.reader import FoundSeries, PriceFile, read_prices

LARGEST_PRICE = Decimal(10**9)
PLACES = Decimal("1e-10")


@dataclass
class Changes:
    """What saving some prices into a series would do."""

    new: dict[date, Decimal] = field(default_factory=dict)
    corrected: dict[date, tuple[Price, Decimal]] = field(default_factory=dict)
    unchanged: int = 0
    to_come: list[date] = field(default_factory=list)  # left out: a day has no settle until it is traded

    def __str__(self) -> str:
        new, corrected = words.count(len(self.new), "new price"), words.count(len(self.corrected), "correction")
        text = f"{new}, {corrected}, {self.unchanged:,} unchanged"
        if self.to_come:
            left_out, first = words.count(len(self.to_come), "price"), words.day(self.to_come[0])
            text += f". Left out: {left_out} for days still to come, from {first}"
        return text


@dataclass(frozen=True)
class SeriesImport:
    """One series of a file, and where it goes: the series of that name, which is made if there is none."""

    found: FoundSeries
    name: str
    unit: str
    source: str
    field_prefix: str = ""


def changes(series: Series | None, prices: Mapping[date, Decimal], today: date) -> Changes:
    stored = {price.trade_date: price for price in series.prices.latest_versions()} if series else {}
    result = Changes()
    for day, value in sorted(prices.items()):
        if day > today:
            result.to_come.append(day)
        elif day not in stored:
            result.new[day] = value.quantize(PLACES)
        elif stored[day].value != value.quantize(PLACES):
            result.corrected[day] = (stored[day], value.quantize(PLACES))
        else:
            result.unchanged += 1
    return result


def series_named(name: str) -> Series | None:
    return Series.objects.filter(name__iexact=_label(name)).first()


def upload_prices(
    actor: User, now: datetime, file: File, *, date_order: str = "", decimal_mark: str = ""
) -> PriceUpload:
    """Keep a file that can be read, for its preview. No price is saved yet."""
    _require_loader(actor)
    check_size(file, "file")
    for found in _read(file, date_order, decimal_mark).series:
        _require_sane(found.prices, "file")
    with acting(actor, now) as act:
        return PriceUpload.objects.create(document=store(act, file), date_order=date_order, decimal_mark=decimal_mark)


def read_upload(upload: PriceUpload) -> PriceFile:
    with upload.document.file.open("rb") as file:
        return _read(File(file, upload.document.name), upload.date_order, upload.decimal_mark)


def import_prices(
    actor: User, now: datetime, upload: PriceUpload, picks: Sequence[SeriesImport]
) -> dict[Series, Changes]:
    _require_loader(actor)
    if not picks:
        raise Refusal("Choose at least one series to import.")
    with acting(actor, now, actor.organisation_id) as act:
        done: dict[Series, Changes] = {}
        for pick in picks:
            series = _destination(act, pick)
            if series in done:
                raise Refusal(
                    f"Two of the file's series cannot both go into {series}.", field=f"{pick.field_prefix}name"
                )
            done[series] = _save(act, series, pick.found.prices, upload)
        return done


def add_series(actor: User, now: datetime, *, name: str, source: str, unit: str) -> Series:
    _require_loader(actor)
    with acting(actor, now, actor.organisation_id) as act:
        if series_named(name):
            raise Refusal(f"There is already a series named {name}.", field="name")
        return _create_series(act, name, source, unit)


def enter_prices(actor: User, now: datetime, series: Series, prices: Mapping[date, Decimal]) -> Changes:
    _require_loader(actor)
    with acting(actor, now, actor.organisation_id) as act:
        return _save(act, series, prices, None)


def _label(text: str) -> str:
    """As it is stored, so that a long name finds its own series again."""
    return words.one_line(text)[:200]


def _require_loader(actor: User) -> None:
    require_party(actor, Party.PJM, "load index prices", "§2.2.1.3")


def _require_sane(prices: Mapping[date, Decimal], field: str) -> None:
    for day, value in prices.items():
        if abs(value) >= LARGEST_PRICE:
            raise Refusal(f"The price for {words.day(day)} is a billion or more.", field=field)


def _read(file: File, date_order: str, decimal_mark: str) -> PriceFile:
    file.seek(0)
    try:
        return read_prices(
            file.read(), file.name or "", date_order=date_order or None, decimal_mark=decimal_mark or None
        )
    except TableError as error:
        raise Refusal(str(error), field="file") from error


def _destination(act: Act, pick: SeriesImport) -> Series:
    where = f"{pick.field_prefix}unit"
    if pick.found.unit and pick.unit != pick.found.unit:
        raise Refusal(f"The file says that {pick.found.label} is in {pick.found.unit}.", field=where)
    series = series_named(pick.name) or _create_series(act, pick.name, pick.source, pick.unit, pick.field_prefix)
    if series.unit != pick.unit:
        raise Refusal(f"{series} is kept in {series.unit}. Check the unit, or use another name.", field=where)
    return series


def _create_series(act: Act, name: str, source: str, unit: str, prefix: str = "") -> Series:
    if unit not in PriceUnit.values:
        raise Refusal(f"Say which unit the prices are in: {', '.join(PriceUnit.values)}.", field=f"{prefix}unit")
    series = Series.objects.create(
        name=_label(require_text(name, "Give the series a name.", field=f"{prefix}name")),
        source=_label(require_text(source, "Say who publishes the index.", field="source")),
        unit=unit,
    )
    log(act, "series.added", f"Added the price series {series} ({series.source}, {unit})", about=[series])
    return series


def _save(act: Act, series: Series, prices: Mapping[date, Decimal], upload: PriceUpload | None) -> Changes:
    # A file may run past today. A typed price may not, and a series with nothing else has the wrong dates.
    if prices and (first := min(prices) if upload else max(prices)) > act.day:
        message = f"{series} has a price traded on {words.day(first)}, which is still to come. Check the dates."
        raise Refusal(message, field="trade_date")
    _require_sane(prices, "value")
    found = changes(series, prices, act.day)
    versions = [(day, 1, value) for day, value in found.new.items()]
    versions += [(day, old.version + 1, value) for day, (old, value) in found.corrected.items()]
    if versions:
        rows = (
            Price(series=series, trade_date=day, version=version, value=value, recorded_at=act.at, upload=upload)
            for day, version, value in versions
        )
        Price.objects.bulk_create(rows, batch_size=5000)
        origin = f"Imported {upload.document} into" if upload else "Typed into"
        details = {
            "file_sha256": upload and upload.document.sha256,
            "corrections": {str(day): [old.value, value] for day, (old, value) in found.corrected.items()},
        }
        log(act, "prices.saved", f"{origin} {series}: {found}", about=[series], details=details)
    return found
