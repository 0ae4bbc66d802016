from pathlib import Path
from typing import Any

from django.core.files import File
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import transaction

from fcp import clock
from fcp.accounts.models import Party, Role, User
from fcp.refusal import Refusal
from units.prices import actions
from units.prices.forms import default_name
from units.prices.models import PriceUnit
from units.prices.reader import FoundSeries


class Command(BaseCommand):
    help = "Import a price file: all of it or, on any refusal, none."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)
        parser.add_argument("--series", action="append", metavar="LABEL", help="import only this one; may be repeated")
        parser.add_argument("--name", help="save a single series under this name (default: its label)")
        parser.add_argument("--unit", choices=PriceUnit.values, help="needed when the file states none")
        parser.add_argument("--source", help="who publishes the index (default: the file's name)")
        parser.add_argument("--date-order", choices=["mdy", "dmy"], default="")
        parser.add_argument("--decimal-mark", choices=[".", ","], default="")
        parser.add_argument("--user", metavar="EMAIL", help="the PJM user to log (default: its first administrator)")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            with options["file"].open("rb") as file, transaction.atomic():
                self.load(File(file, options["file"].name), options)
        except Refusal as refusal:
            hint = " Use --unit." if (refusal.field or "").endswith("unit") and not options["unit"] else ""
            raise CommandError(f"{refusal}{hint}") from refusal
        except OSError as error:
            raise CommandError(f"Cannot read {options['file']}: {error.strerror}.") from error

    def load(self, file: File, options: dict[str, Any]) -> None:
        actor, now = _actor(options["user"]), clock.now()
        conventions = {key: options[key] for key in ("date_order", "decimal_mark")}
        upload = actions.upload_prices(actor, now, file, **conventions)
        read = actions.read_upload(upload)
        picks = []
        for found in _chosen(read.series, options["series"]):
            name = options["name"] or default_name(found, upload.document.name, None)
            known = actions.series_named(name)
            unit = options["unit"] or found.unit or (known.unit if known else "")
            picks.append(actions.SeriesImport(found, name, unit, options["source"] or upload.document.name))
        for series, changes in actions.import_prices(actor, now, upload, picks).items():
            self.stdout.write(f"{series}: {changes}")
        for problem in read.problems:
            self.stderr.write(problem)


def _actor(email: str | None) -> User:
    users = User.objects.filter(organisation__party=Party.PJM, is_active=True).order_by("pk")
    actor = (users.filter(email__iexact=email) if email else users.filter(role=Role.ADMINISTRATOR)).first()
    if actor is None:
        raise Refusal(f"{email} is not an active PJM user." if email else "Set the market up first, with fcp serve.")
    return actor


def _chosen(found: list[FoundSeries], labels: list[str] | None) -> list[FoundSeries]:
    by_label = {series.label.casefold(): series for series in found}
    for label in labels or ():
        if label.casefold() not in by_label:
            raise Refusal(f"The file has no series {label}. It has: {'; '.join(series.label for series in found)}.")
    return [by_label[label.casefold()] for label in labels] if labels else found
