"""The two long steps of an import, the same in a request, the worker and a command."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict, dataclass, field
from datetime import date, datetime
from decimal import Decimal
from time import monotonic

from django.db import DEFAULT_DB_ALIAS, connections

from fcp import clock, jobs, words
from fcp.accounts.permissions import current_member
from fcp.audit.log import log
from fcp.deadlines.settling import acting
from fcp.imports.kinds import Plan
from fcp.imports.models import WAITING, Import, Step
from fcp.refusal import Refusal
from fcp.tabular.errors import TableError
from fcp.tabular.matching import Match
from fcp.tabular.reading import read_sheets
from fcp.tabular.records import Records

QUEUE_LOCK = 0x46435011
ROWS_SHOWN = 100
PROGRESS_SECONDS = 0.5


@dataclass
class Preview:
    columns: list[str] = field(default_factory=list)
    fields: list[tuple[str, str, int | None]] = field(default_factory=list)  # key, label and column
    header: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    count: int = 0
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def preview(job: Import, now: datetime) -> None:
    found = Preview()
    try:
        match = _match(job)
        found.columns = [f"{column.letter}: {column.name[:60]}" for column in match.table.columns]
        if job.places is None and (earlier := _matched_before(job, found.columns)) and earlier.places:
            jobs.update(job, places=earlier.places)
            if earlier.places != match.places:
                match.notes.append(f"The columns are matched as they were for {earlier}, which has the same headings.")
            match = match.choosing(earlier.places)
        found.fields = [(one.key, one.headings[0], match.places.get(one.key)) for one in match.fields]
        records = _read(job, match)
        plan = _plan(job, now, records)
    except (TableError, Refusal) as error:
        found.problems = [str(error)]
    else:
        found.header, found.count = list(plan.header), len(plan.rows)
        found.rows = [list(map(_shown, row)) for row in plan.rows[:ROWS_SHOWN]]
        found.notes, found.problems = [*plan.notes, *records.notes], records.problems
    jobs.update(job, preview=asdict(found), step=Step.PREVIEWED, attempts=0)


def save(job: Import, now: datetime, progress: Callable[[int], None] = lambda done: None) -> None:
    """All or nothing. The plan is made again under the locks, since the market may have changed since the preview."""
    actor = current_member(job.by_id, job.organisation)
    try:
        records = _read(job, _match(job))
        with acting(actor, now, actor.organisation_id, whole_market=actor.sees_market) as act:
            actor = current_member(job.by_id, job.organisation)
            if not job.importer.allows(actor):
                raise Refusal(f"{actor} may no longer make this import.")
            plan = _plan(job, now, records)
            if problems := records.problems:
                raise Refusal(f"The file has {words.count(len(problems), 'problem')}:\n" + "\n".join(problems[:20]))
            outcome = job.importer.save(actor, now, plan, progress) if plan.items else "There was nothing new to save."
            log(act, "import.saved", f"Imported {job}. {outcome}", private_to=job.organisation, about=[job])
            notes = {"notes": [*plan.notes, *records.notes]}
            jobs.update(job, step=Step.SAVED, outcome=outcome, preview=job.preview | notes)
    except TableError as error:
        raise Refusal(str(error)) from error


def run_waiting() -> None:
    jobs.work_off(QUEUE_LOCK, Import.objects.filter(step__in=WAITING), _work, _fail)


def _work(job: Import) -> None:
    if job.step == Step.READING:
        preview(job, clock.now())
        return
    try:
        with _progress(job) as progress:
            save(job, clock.now(), progress)
    except Refusal as refusal:
        jobs.update(job, step=Step.READING, outcome=f"Nothing was saved. {refusal}", done=0, attempts=0)


def _fail(job: Import, failure: str) -> None:
    if job.step == Step.READING:  # what is left of an earlier preview is not of these choices
        jobs.update(job, preview=job.preview | {"header": [], "rows": [], "count": 0})
    jobs.update(job, step=Step.PREVIEWED, outcome=f"Nothing was saved. {failure}", done=0, attempts=0)


@contextmanager
def _progress(job: Import) -> Iterator[Callable[[int], None]]:
    """Reports on a connection of its own, since nothing written in the import's transaction shows until it ends."""
    with closing(connections.create_connection(DEFAULT_DB_ALIAS)) as aside:
        due = 0.0

        def report(done: int) -> None:
            nonlocal due
            if monotonic() >= due:
                with aside.cursor() as cursor:
                    cursor.execute(f"UPDATE {Import._meta.db_table} SET done = %s WHERE id = %s", [done, job.pk])
                due = monotonic() + PROGRESS_SECONDS

        yield report


def _match(job: Import) -> Match:
    with job.document.file.open("rb") as stored:
        match = job.importer.match(read_sheets(stored.read()))
    return match if job.places is None else match.choosing(job.places)


def _matched_before(job: Import, columns: list[str]) -> Import | None:
    """So that a mended file, or next month's, need not be matched by hand again."""
    own = Import.objects.filter(organisation=job.organisation_id, kind=job.kind)
    return own.filter(places__isnull=False, preview__columns=columns).first()


def _read(job: Import, match: Match) -> Records:
    return match.read(job.options.get("date_order"), job.options.get("decimal_mark"), job.importer.most_rows)


def _plan(job: Import, now: datetime, records: Records) -> Plan:
    actor = current_member(job.by_id, job.organisation)
    return job.importer.plan(actor, clock.day_of(now), records, job.options, list(job.documents.all()))


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, date):
        return words.day(value)
    if isinstance(value, Decimal):
        return words.number(value)
    return "" if value is None else str(value)
