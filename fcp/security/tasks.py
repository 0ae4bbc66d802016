from django.contrib.sessions.backends.db import SessionStore
from django.utils import timezone

from fcp.celery import app
from fcp.security.models import Tally


@app.task
def forget_expired() -> None:
    """An ended session may still hold the text of a form."""
    SessionStore.clear_expired()
    Tally.objects.filter(until__lt=timezone.now()).delete()
