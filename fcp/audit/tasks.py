from fcp import clock
from fcp.audit import sealing
from fcp.celery import app


@app.task
def seal_log() -> int:
    return len(sealing.seal_ended_days(clock.now()))
