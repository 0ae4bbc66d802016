from datetime import timedelta

from fcp import clock
from fcp.celery import app
from fcp.deadlines import settling

# A request that came before midnight may still be waiting for its lock, and should get there first.
GRACE = timedelta(minutes=1)


@app.task
def sweep() -> int:
    now = clock.now()
    return 0 if now < clock.start_of(clock.day_of(now)) + GRACE else settling.sweep(now)
