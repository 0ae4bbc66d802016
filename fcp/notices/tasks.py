from fcp import clock
from fcp.celery import app
from fcp.notices.sending import send_due


@app.task
def send_mail() -> int:
    return send_due(clock.now())
