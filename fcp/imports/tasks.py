from fcp.celery import app
from fcp.imports import running


@app.task
def run_imports() -> None:
    running.run_waiting()
