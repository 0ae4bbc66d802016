from pathlib import Path
from typing import Any

from django.core.files.base import ContentFile
from django.core.management.base import BaseCommand, CommandError, CommandParser

from fcp import clock
from fcp.accounts.models import Party, Role, User
from fcp.imports.actions import import_now
from fcp.refusal import Refusal
from fcp.tabular.limits import FILE_BYTES
from units.registry.importer import UnitImporter
from units.registry.unit_filters import LABELS


class Command(BaseCommand):
    help = "Import a table of units, or an EIA-860 or 860M workbook: all of it or, on any problem, none."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)
        for key, label in LABELS.items():
            flag = f"--{key.replace('_', '-')}"
            parser.add_argument(flag, action="append", default=[], help=f"take only this {label}; may be repeated")
        parser.add_argument("--plants", metavar="FILE", type=Path, help="a plant list with each balancing authority")
        parser.add_argument("--fuel-burning", action="store_true", help="leave out units that burn nothing")
        parser.add_argument("--seller", metavar="NAME", help="give every unit to this Market Seller")
        parser.add_argument("--add-sellers", action="store_true", help="add owners that are not yet Market Sellers")
        parser.add_argument("--decimal-mark", choices=[".", ","])
        parser.add_argument("--user", metavar="EMAIL", help="who imports (default: PJM's first administrator)")

    def handle(self, *args: Any, **options: Any) -> None:
        choices = {key: ";".join(options[key]) for key in LABELS}
        choices |= {key: options[key] for key in ("fuel_burning", "seller", "add_sellers", "decimal_mark")}
        file, *plants = (_load(path) for path in (options["file"], options["plants"]) if path)
        try:
            job = import_now(_actor(options["user"]), clock.now(), UnitImporter(), file, plants, **choices)
        except Refusal as refusal:
            raise CommandError(f"Nothing was saved. {refusal}") from refusal
        for note in job.preview["notes"]:
            self.stderr.write(note)
        self.stdout.write(job.outcome)


def _load(path: Path) -> ContentFile:
    try:
        with path.open("rb") as file:
            content = file.read(FILE_BYTES + 1)  # a pipe has no size to ask for
    except OSError as error:
        raise CommandError(f"Cannot read {path}: {error.strerror}.") from error
    if len(content) > FILE_BYTES:
        raise CommandError(f"{path} is larger than {FILE_BYTES // 2**20} MB. Split it.")
    return ContentFile(content, path.name)


def _actor(email: str | None) -> User:
    wanted = {"email__iexact": email} if email else {"organisation__party": Party.PJM, "role": Role.ADMINISTRATOR}
    if actor := User.objects.filter(is_active=True, **wanted).order_by("pk").first():
        return actor
    raise Refusal(f"{email} is not an active user." if email else "Set the market up first, with fcp serve.")
