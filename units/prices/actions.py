"""Loading prices, quotes and deliveries. A file is saved whole or not at all, and a change is kept as a correction."""

import hashlib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from django.core.files import File

from fcp import words
from fcp.accounts.models import User
from fcp.acts import Act
from fcp.audit.log import log
from fcp.deadlines.settling import acting
from fcp.documents.models import Document
from fcp.documents.storing import check_attachment, check_size, store
from fcp.refusal import Refusal, require_text
from fcp.tabular.errors import TableError
from fcp.tabular.limits import FILE_BYTES
from units.prices import changes
from units.prices.changes import LARGEST, Changes, DeliveryRow, QuoteRow
from units.prices.keeping import label, owner_for, require_keeper, require_kind, require_loader, series_named
from units.prices.models import Delivery, Price, PriceUnit, PriceUpload, Series, SeriesKind
from units.prices.reader import FoundSeries, PriceFile, read_prices

BATCH = 5000


@dataclass(frozen=True)
class SeriesImport:
    """One series of a file, and where it goes: the series of that name, which is made if there is none."""

    found: FoundSeries
    name: str
    unit: str
    source: str
    field_prefix: str = ""


def upload_prices(
    actor: User, now: datetime, file: File, *, date_order: str = "", decimal_mark: str = ""
) -> PriceUpload:
    """Keep a file that can be read, for its preview. No price is saved yet."""
    require_loader(actor)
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
    require_loader(actor)
    if not picks:
        raise Refusal("Choose at least one series to import.")
    with acting(actor, now, actor.organisation_id) as act:
        done: dict[Series, Changes] = {}
        for pick in picks:
            series = _destination(act, owner_for(actor), pick)
            if series in done:
                raise Refusal(
                    f"Two of the file's series cannot both go into {series}.", field=f"{pick.field_prefix}name"
                )
            done[series] = _save(act, series, pick.found.prices, upload)
        return done


def add_series(
    actor: User, now: datetime, *, name: str, source: str, unit: str, kind: str = SeriesKind.INDEX
) -> Series:
    require_loader(actor)
    if kind not in SeriesKind.values:
        raise Refusal(f"Say what the series holds: {', '.join(SeriesKind.values)}.", field="kind")
    if kind != SeriesKind.INDEX and not actor.is_seller:
        raise Refusal("Only a Market Seller keeps quotes and deliveries.", field="kind")
    with acting(actor, now, actor.organisation_id) as act:
        if series_named(name, owner_for(actor)):
            raise Refusal(f"There is already a series named {name}.", field="name")
        return _create_series(act, owner_for(actor), name, source, unit, kind=kind)


def enter_prices(actor: User, now: datetime, series: Series, prices: Mapping[date, Decimal]) -> Changes:
    require_keeper(actor, series, SeriesKind.INDEX)
    with acting(actor, now, actor.organisation_id) as act:
        return _save(act, series, prices, None)


def enter_quote(
    actor: User, now: datetime, series: Series, *, day: date, price: Decimal, supplier: str, evidence: File
) -> Changes:
    require_keeper(actor, series, SeriesKind.QUOTES)
    if evidence is None:
        raise Refusal("Attach the quote's evidence.", field="evidence")
    check_attachment(evidence, "evidence")
    rows = [QuoteRow(day, price, supplier)]
    with acting(actor, now, actor.organisation_id) as act:
        _require_sound(rows, act.day)
        found = changes.to_quotes(series, rows, hashlib.sha256(b"".join(evidence.chunks())).hexdigest())
        if not found.unchanged:
            _save_quotes(act, series, found, store(act, evidence), None)
        return found


def import_quotes(actor: User, now: datetime, series: Series, rows: Sequence[QuoteRow], upload: PriceUpload) -> Changes:
    require_keeper(actor, series, SeriesKind.QUOTES)
    if upload.evidence is None:
        raise Refusal("The quotes have no evidence. Upload the file again, with it.")
    with acting(actor, now, actor.organisation_id) as act:
        _require_sound(rows, act.day)
        _require_once([words.day(row.day) for row in rows], "day")
        found = changes.to_quotes(series, rows)
        _save_quotes(act, series, found, upload.evidence, upload)
        return found


def record_deliveries(
    actor: User, now: datetime, series: Series, rows: Sequence[DeliveryRow], upload: PriceUpload | None = None
) -> Changes:
    require_keeper(actor, series, SeriesKind.DELIVERIES)
    with acting(actor, now, actor.organisation_id) as act:
        _require_sound(rows, act.day)
        _require_once([words.one_line(row.reference).casefold() for row in rows], "reference")
        found = changes.to_deliveries(series, rows, restore=upload is None)
        written = (
            Delivery(series=series, version=version, recorded_at=act.at, upload=upload, **row._asdict())
            for _, version, row in found.versions()
        )
        Delivery.objects.bulk_create(written, batch_size=BATCH)
        _log_saved(act, "deliveries.saved", series, found, upload, corrections=_reworded(found))
        return found


def strike_out_delivery(actor: User, now: datetime, series: Series, reference: str) -> None:
    require_keeper(actor, series, SeriesKind.DELIVERIES)
    with acting(actor, now, actor.organisation_id) as act:
        last = series.deliveries.filter(reference=reference).latest_versions().first()
        if last is None:
            raise Refusal(f"{series} has no delivery {reference}.")
        if not last.struck_out:
            row = changes.as_row(last)
            series.deliveries.create(version=last.version + 1, struck_out=True, recorded_at=act.at, **row._asdict())
            summary = f"Struck a delivery out of {series}. {row}"
            log(act, "delivery.struck_out", summary, seller=series.owner_id, about=[series])


def _require_sound(rows: Sequence[QuoteRow | DeliveryRow], today: date) -> None:
    for row in rows:
        for field, complaint in row.faults(today).items():
            name = {"on_hand": "stock on hand", "day": f"day, {words.day(row.day)},"}.get(field, field)
            which = f" for {words.day(row.day)}" if len(rows) > 1 and field != "day" else ""
            raise Refusal(f"The {name}{which} {complaint}", field=field)


def _require_once(keys: list[str], field: str) -> None:
    if repeated := [key for key, times in Counter(keys).items() if times > 1]:
        raise Refusal(f"The same {field} is given more than once: {words.listed(repeated, 5)}.", field=field)


def _require_sane(prices: Mapping[date, Decimal], field: str) -> None:
    for day, value in prices.items():
        if abs(value) >= LARGEST:
            raise Refusal(f"The price for {words.day(day)} is a billion or more.", field=field)


def _read(file: File, date_order: str, decimal_mark: str) -> PriceFile:
    file.seek(0)
    try:
        return read_prices(
            file.read(FILE_BYTES + 1), file.name or "", date_order=date_order or None, decimal_mark=decimal_mark or None
        )
    except TableError as error:
        raise Refusal(str(error), field="file") from error


def _destination(act: Act, owner: int | None, pick: SeriesImport) -> Series:
    where = f"{pick.field_prefix}unit"
    if pick.found.unit and pick.unit != pick.found.unit:
        raise Refusal(f"The file says that {pick.found.label} is in {pick.found.unit}.", field=where)
    series = series_named(pick.name, owner)
    series = series or _create_series(act, owner, pick.name, pick.source, pick.unit, prefix=pick.field_prefix)
    require_kind(series, SeriesKind.INDEX, field=f"{pick.field_prefix}name")
    if series.unit != pick.unit:
        raise Refusal(f"{series} is kept in {series.unit}. Check the unit, or use another name.", field=where)
    return series


def _create_series(
    act: Act, owner: int | None, name: str, source: str, unit: str, *, kind: str = SeriesKind.INDEX, prefix: str = ""
) -> Series:
    if unit not in PriceUnit.values:
        raise Refusal(f"Say which unit the prices are in: {', '.join(PriceUnit.values)}.", field=f"{prefix}unit")
    series = Series.objects.create(
        name=label(require_text(name, "Give the series a name.", field=f"{prefix}name")),
        source=label(require_text(source, "Say where the prices come from.", field="source")),
        unit=unit,
        kind=kind,
        owner_id=owner,
    )
    log(act, "series.added", f"Added the price series {series} ({series.source}, {unit})", seller=owner, about=[series])
    return series


def _save(act: Act, series: Series, prices: Mapping[date, Decimal], upload: PriceUpload | None) -> Changes:
    # A file may run past today. A typed price may not, and a series with nothing else has the wrong dates.
    if prices and (first := min(prices) if upload else max(prices)) > act.day:
        message = f"{series} has a price traded on {words.day(first)}, which is still to come. Check the dates."
        raise Refusal(message, field="trade_date")
    _require_sane(prices, "value")
    found = changes.to_settles(series, prices, act.day)
    rows = (
        Price(series=series, trade_date=day, version=version, value=value, recorded_at=act.at, upload=upload)
        for day, version, value in found.versions()
    )
    Price.objects.bulk_create(rows, batch_size=BATCH)
    corrections = {str(day): [old.value, value] for day, (old, value) in found.corrected.items()}
    _log_saved(act, "prices.saved", series, found, upload, corrections=corrections)
    return found


def _save_quotes(act: Act, series: Series, found: Changes, evidence: Document, upload: PriceUpload | None) -> None:
    shared = {"series": series, "recorded_at": act.at, "upload": upload, "evidence": evidence}
    rows = (
        Price(trade_date=day, version=version, value=row.price, supplier=row.supplier, **shared)
        for day, version, row in found.versions()
    )
    Price.objects.bulk_create(rows, batch_size=BATCH)
    _log_saved(
        act, "quotes.saved", series, found, upload, corrections=_reworded(found), evidence_sha256=evidence.sha256
    )


def _reworded(found: Changes) -> dict[str, list[str]]:
    return {str(key): [str(changes.as_row(old)), str(new)] for key, (old, new) in found.corrected.items()}


def _log_saved(
    act: Act, action: str, series: Series, found: Changes, upload: PriceUpload | None, **details: object
) -> None:
    if found.new or found.corrected:
        origin = f"Imported {upload.document} into" if upload else "Typed into"
        details["file_sha256"] = upload and upload.document.sha256
        log(act, action, f"{origin} {series}: {found}", seller=series.owner_id, about=[series], details=details)
