from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from fcp.audit.seals import Unproved, read_seals
from fcp.audit.verifying import verify_all
from fcp.words import count


class Command(BaseCommand):
    help = "Check the log's hash chain from its first entry, its seals, and the records and files that it vouches for."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--seal", action="append", default=[], metavar="FILE", help="a seal that you kept")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            seals = [seal for path in options["seal"] for seal in read_seals(path)]
        except Unproved as error:
            raise CommandError(str(error)) from error
        verdict = verify_all(seals)
        if verdict.fault:
            raise CommandError(f"The log is broken. {verdict.fault}")
        self.stdout.write(f"The log is sound: {count(verdict.sound_entries, 'entry', 'entries')} checked.")
        for seal in seals:
            self.stdout.write(f"It matches the seal of {seal.day}, up to entry {seal.entries}.")
