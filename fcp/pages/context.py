from typing import Any

from django.conf import settings
from django.http import HttpRequest

from fcp import clock
from fcp.operations.sweep_watch import watch


def site(request: HttpRequest) -> dict[str, Any]:
    return {
        "demo": settings.DEMO,
        "mail_server": settings.MAIL_SERVER,
        "providers": settings.SSO_PROVIDERS,
        "today": clock.today(),
        "sweep": watch,
    }
