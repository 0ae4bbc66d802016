from fcp import clock
from fcp.celery import app
from fcp.deadlines import settling


@app.task
def sweep() -> int:
    return settling.sweep(clock.now())
