"""A large import is read and saved by a real worker."""

from django.core.files.base import ContentFile

from fcp import clock
from fcp.deadlines.models import Sweep
from fcp.imports import actions
from fcp.imports.kinds import KINDS
from fcp.imports.models import Import, Step
from tests.market import Market
from units.registry.models import Unit


def test_beat_finds_an_import_that_no_message_announced(database_url, launch, settings):
    market = Market(clock.today() - clock.DAY)
    rows = "".join(f"U{n},{'Long name ' * 10},gas,50\n" for n in range(700))
    server = launch("serve", DATABASE_URL=database_url)
    server.until(Sweep.objects.exists)
    settings.MEDIA_ROOT = server.data.uploads

    file = ContentFile(f"Unit ID,Name,Fuels,Max MW\n{rows}".encode(), "fleet.csv")
    job = actions.upload(market.seller(), market.now, KINDS["units"], file)
    assert job.step == Step.READING
    server.until(Import.objects.filter(step=Step.PREVIEWED).exists)
    actions.confirm(market.seller(), market.now, job, 1)
    server.until(Import.objects.filter(step=Step.SAVED).exists)
    assert Unit.objects.count() == 700
