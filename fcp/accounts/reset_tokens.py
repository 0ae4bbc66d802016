from django.contrib.auth.tokens import PasswordResetTokenGenerator

from fcp.accounts.models import User


class ResetTokens(PasswordResetTokenGenerator):
    """A password link dies with the account's sessions. allauth's own would outlive a deactivation."""

    def _make_hash_value(self, user: User, timestamp: int) -> str:
        return f"{super()._make_hash_value(user, timestamp)}|{user.access_epoch}"
