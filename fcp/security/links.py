"""What may open an account besides a password, and how it is taken away."""

from typing import Any

from allauth.socialaccount.models import SocialAccount
from django.conf import settings
from django.dispatch import receiver

from fcp.accounts.models import Organisation, User, access_revoked


@receiver(access_revoked)
def end_sessions_and_links(user: User, **signal: Any) -> None:
    user.end_sessions()
    SocialAccount.objects.filter(user=user.pk).delete()


def has_link_untrusted_by(user: User, organisation: Organisation) -> bool:
    """Whether a provider that has signed the user in may not vouch for this organisation."""
    keys = SocialAccount.objects.filter(user=user.pk).values_list("provider", flat=True)
    providers = map(settings.SSO_PROVIDERS.get, keys)
    return not all(provider and provider.vouches_for(user.email, [organisation]) for provider in providers)
