from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from fcp import clock
from fcp.accounts.models import User
from fcp.refusal import Refusal
from fcp.security.actions import reset_as_operator


class Command(BaseCommand):
    help = "Reset a user's two-factor sign-in, for when no administrator can sign in to do it. It is logged."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")

    def handle(self, *args: Any, **options: Any) -> None:
        if not (user := User.objects.filter(email=options["email"].strip().lower()).first()):
            raise CommandError(f"{options['email']} has no account.")
        try:
            reset_as_operator(clock.now(), user)
        except Refusal as refusal:
            raise CommandError(str(refusal)) from refusal
        self.stdout.write(f"{user.email} can now sign in with the password alone.")
