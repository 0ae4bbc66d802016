from datetime import timedelta

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.utils import timezone

from fcp.deadlines.models import Deadline, Sweep

STALLED_AFTER = timedelta(minutes=5)


@login_not_required
def health(request: HttpRequest) -> JsonResponse:
    last = Sweep.objects.first()
    age = timezone.now() - last.finished_at if last else None
    failing = Deadline.objects.exclude(retry_at=None).count()
    healthy = age is not None and age < STALLED_AFTER and not failing
    report = {
        "healthy": healthy,
        "seconds_since_sweep": None if age is None else round(age.total_seconds()),
        "failing_deadlines": failing,
    }
    return JsonResponse(report, status=200 if healthy else 503)
