"""The actions that import a file of quotes or deliveries: all of its rows, or none."""

from datetime import date, datetime

from django.core.files import File

from fcp import clock, words
from fcp.accounts.models import User
from fcp.deadlines.settling import acting
from fcp.documents.storing import check_attachment, check_size, store
from fcp.refusal import Refusal
from fcp.tabular.errors import AmbiguityError, TableError
from units.prices import actions
from units.prices.batches import Batch, read_batch
from units.prices.changes import Changes
from units.prices.keeping import require_keeper
from units.prices.models import PriceUpload, Series, SeriesKind


def upload_batch(
    actor: User,
    now: datetime,
    series: Series,
    file: File,
    *,
    evidence: File | None = None,
    file_is_evidence: bool = False,
    date_order: str = "",
    decimal_mark: str = "",
) -> PriceUpload:
    """Keep a file that holds the right table, for its preview. No row is saved yet."""
    require_keeper(actor, series, SeriesKind.QUOTES, SeriesKind.DELIVERIES)
    check_size(file, "file")
    if series.kind == SeriesKind.QUOTES and (evidence is not None) == file_is_evidence:
        raise Refusal("Either attach the quotes' evidence, or say that the file itself is it.", field="evidence")
    if evidence is not None:
        check_attachment(evidence, "evidence")
    upload = PriceUpload(series=series, date_order=date_order, decimal_mark=decimal_mark)
    _read(file, upload, clock.day_of(now))
    with acting(actor, now) as act:
        upload.document = store(act, file)
        if series.kind == SeriesKind.QUOTES:
            upload.evidence = upload.document if evidence is None else store(act, evidence)
        upload.save()
        return upload


def read_upload(upload: PriceUpload, today: date) -> Batch:
    with upload.document.file.open("rb") as file:
        return _read(file, upload, today)


def import_batch(actor: User, now: datetime, upload: PriceUpload) -> Changes:
    assert upload.series
    require_keeper(actor, upload.series, SeriesKind.QUOTES, SeriesKind.DELIVERIES)
    batch = read_upload(upload, clock.day_of(now))
    if batch.problems:
        raise Refusal(
            f"Nothing was saved: the file has {words.count(len(batch.problems), 'problem')}. {batch.problems[0]}"
        )
    save = actions.import_quotes if upload.series.kind == SeriesKind.QUOTES else actions.record_deliveries
    return save(actor, now, upload.series, batch.rows, upload)


def _read(file: File, upload: PriceUpload, today: date) -> Batch:
    assert upload.series
    file.seek(0)
    try:
        return read_batch(
            file.read(), upload.series, today, date_order=upload.date_order, decimal_mark=upload.decimal_mark
        )
    except TableError as error:
        raise Refusal(str(error), field=error.setting if isinstance(error, AmbiguityError) else "file") from error
