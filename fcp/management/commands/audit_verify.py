from typing import Any

from django.core.management.base import BaseCommand, CommandError

from fcp.audit.chain import verify
from fcp.words import count


class Command(BaseCommand):
    help = "Check the log's hash chain from its first entry."

    def handle(self, *args: Any, **options: Any) -> None:
        verdict = verify()
        if verdict.fault:
            raise CommandError(f"The log is broken. {verdict.fault}")
        self.stdout.write(f"The log is sound: {count(verdict.sound_entries, 'entry', 'entries')} checked.")
