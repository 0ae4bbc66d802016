from fcp import jobs
from fcp.celery import app
from reviews.checks import running


@app.task
def run_checks() -> None:
    running.run_waiting()


def wake_worker() -> None:
    jobs.wake(run_checks)
