from fcp import clock
from fcp.accounts.models import Organisation, Party, User
from fcp.celery import app
from reviews.home import overview


@app.task
def count_units() -> None:
    # The tallies are the same for every reviewer.
    overview.count(User(pk=0, organisation=Organisation(pk=0, party=Party.PJM)), clock.now())
