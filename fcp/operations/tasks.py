from fcp.celery import app
from fcp.operations import housekeeping


@app.task
def keep_house() -> int:
    return housekeeping.prune()
