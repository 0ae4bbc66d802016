"""Uploading a file, matching its columns and saving it. An import is private to the organisation that makes it."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from django.core.files import File
from django.db import transaction

from fcp import jobs
from fcp.accounts.models import User
from fcp.acts import Act
from fcp.audit.log import log
from fcp.deadlines.settling import acting
from fcp.documents.models import Document
from fcp.documents.storing import check_attachment, check_size, store
from fcp.imports import running
from fcp.imports.kinds import Importer
from fcp.imports.models import Import, Step
from fcp.imports.tasks import run_imports
from fcp.refusal import Refusal

# More than this is left to the worker.
READ_AT_ONCE_BYTES = 64 * 2**10
SAVED_AT_ONCE = 200


@transaction.atomic
def upload(
    actor: User, now: datetime, importer: Importer, file: File, files: Sequence[File] = (), **options: Any
) -> Import:
    job = _create(actor, now, importer, file, files, options)
    _preview(job, now)
    return job


def import_now(
    actor: User, now: datetime, importer: Importer, file: File, files: Sequence[File] = (), **options: Any
) -> Import:
    """For a command: save without a preview, however large the file."""
    with acting(actor, now, actor.organisation_id, whole_market=actor.sees_market):
        job = _create(actor, now, importer, file, files, options)
        running.save(job, now)
    return job


@transaction.atomic
def choose(
    actor: User,
    now: datetime,
    job: Import,
    places: Mapping[str, int] | None,
    files: Sequence[File] = (),
    **options: Any,
) -> None:
    _claim(actor, job)
    with acting(actor, now, actor.organisation_id) as act:
        added = _store_all(act, job.importer, files)
        # A new file takes the place of one with its name, or of the only one.
        kept = job.documents.exclude(name__in=[one.name for one in added])
        job.documents.set([*(kept if job.importer.takes_documents or not added else ()), *added])
        choices = {"places": places, "options": options}
        jobs.update(job, by=actor, revision=job.revision + 1, step=Step.READING, outcome="", **choices)
        summary = f"Changed how {job} is read"
        log(act, "import.changed", summary, private_to=job.organisation, about=[job], details=choices)
    _preview(job, now)


@transaction.atomic
def confirm(actor: User, now: datetime, job: Import, revision: int) -> None:
    _claim(actor, job)
    if revision != job.revision:
        raise Refusal("The columns or choices have changed since you saw this preview. Look it over again.")
    if not job.can_be_saved:
        raise Refusal("Nothing can be saved until the preview shows rows and no problem.")
    jobs.update(job, by=actor, step=Step.SAVING, outcome="")
    if _is_small(job) and job.preview["count"] <= SAVED_AT_ONCE:
        running.save(job, now)
    else:
        _queue()


def _create(
    actor: User, now: datetime, importer: Importer, file: File, files: Sequence[File], options: dict[str, Any]
) -> Import:
    _require(actor, importer)
    check_size(file, "file")
    with acting(actor, now, actor.organisation_id) as act:
        documents = _store_all(act, importer, files)
        job = Import.objects.create(
            kind=importer.name,
            organisation=actor.organisation,
            by=actor,
            at=now,
            document=store(act, file),
            options=options,
        )
        job.documents.set(documents)
        summary = f"Uploaded {job} to import"
        log(act, "import.uploaded", summary, private_to=job.organisation, about=[job], details=options)
    return job


def _store_all(act: Act, importer: Importer, files: Sequence[File]) -> list[Document]:
    for file in files:
        (check_attachment if importer.takes_documents else check_size)(file, "files")
    return [store(act, file) for file in files]


def _require(actor: User, importer: Importer) -> None:
    if not importer.allows(actor):
        raise Refusal("This kind of import is not open to you.")


def _claim(actor: User, job: Import) -> None:
    _require(actor, job.importer)
    job.refresh_from_db(from_queryset=Import.objects.visible_to(actor).select_for_update())
    if job.step != Step.PREVIEWED:
        raise Refusal(f"This file is already {job.get_step_display().lower()}.")


def _is_small(job: Import) -> bool:
    tables = [job.document, *(() if job.importer.takes_documents else job.documents.all())]
    return sum(table.size for table in tables) <= READ_AT_ONCE_BYTES


def _preview(job: Import, now: datetime) -> None:
    if _is_small(job):
        running.preview(job, now)
    else:
        _queue()


def _queue() -> None:
    transaction.on_commit(lambda: jobs.wake(run_imports), robust=True)
