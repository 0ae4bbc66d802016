"""`kill -9`, at a moment when the process is known to have written half of something."""

import signal

from django.conf import settings
from django.test import override_settings

from fcp import clock
from fcp.audit.models import Entry
from fcp.embedded.children import wait_for
from fcp.embedded.layout import DATABASE_NAME
from fcp.imports.models import Import, Step
from reviews.findings.models import Finding
from reviews.policies.models import Policy, Revision, State
from tests.faults.clients import NO_ANSWER, Browser, assert_sound
from tests.faults.files import large_fleet
from tests.faults.installation import connected_to, holding, table_lock, waiting
from tests.faults.servers import PATIENCE
from tests.market import Market

PARTIES = ["alder@example.com", "mmu@example.com", "pjm@example.com"]


def test_a_worker_killed_in_mid_sweep_leaves_no_half_and_the_next_finishes(live):
    market = Market()
    policies = [market.submit(market.unit(seller=name)) for name in ("Alder", "Birch", "Cedar")]
    market.sweep("2026-03-16")
    # A finding's link to its policy is checked last, so Birch's is caught with everything written but its commit.
    with holding(f"SELECT FROM {Policy._meta.db_table} WHERE id = {policies[1].pk} FOR UPDATE"):
        live.at("2026-03-17")
        live.run("worker", "beat")
        live.until(waiting)
        live.kill("worker")
        live.until(lambda: not waiting())  # PostgreSQL notices by itself, and frees the dead worker's locks
    assert [policy.findings.count() for policy in policies] == [1, 0, 0]
    assert not market.told(market.seller("Birch"), "overdue")

    live.run("worker")
    live.until(lambda: Finding.objects.count() == Policy.objects.filter(state=State.PJM_REVIEW).count() == 3)
    live.deliver()
    assert [len(market.told(seller, "overdue")) for seller in market.sellers.values()] == [1, 1, 1]
    live.assert_sound()


def test_a_web_server_killed_in_mid_request_files_nothing_and_the_same_post_then_files_once(live, meanwhile):
    market = Market()
    first, second = market.draft(), market.draft()
    live.at(market.now)
    live.run("web")
    seller = live.browser(market.seller())
    posts = [seller.form("policy_submit", policy, logs="policy.submitted") for policy in (first, second)]
    assert posts[0]().status == 302

    with holding(table_lock(Entry)):  # the log is written after the revision, the clock and the state
        cut_off = meanwhile(posts[1])
        live.until(waiting)
        live.kill("web")
    assert cut_off.result().status == NO_ANSWER
    assert (Revision.objects.get().policy, len(market.told(market.mmu, "Submitted"))) == (first, 1)

    live.run("web")
    assert [post().status for post in posts * 2] == [302] * 4
    assert Revision.objects.count() == len(market.told(market.mmu, "Submitted")) == 2
    live.assert_sound()


def test_a_killed_fcp_serve_loses_nothing_and_does_not_block_the_next(
    launch, migrated_data, transactional_db, meanwhile
):
    # With an hour between sweeps, beat acts only as it starts.
    environment = {"FCP_SECRET_KEY": settings.SECRET_KEY, "FCP_SWEEP_SECONDS": "3600"}
    killed, acknowledged = launch("serve", migrated_data, **environment), {}
    run_folder = migrated_data.socket_dir.parent
    killed.until(lambda: killed.get("/health/")[0] == 200)
    with connected_to(migrated_data.socket_dir, DATABASE_NAME), override_settings(MEDIA_ROOT=migrated_data.uploads):
        market = Market(clock.today() - 10 * clock.DAY)
        lapsed = market.approved(market.unit(seller="Birch"), expires_on=clock.today() - 2 * clock.DAY)
        first, second = market.draft(), market.draft()
        seller = Browser(killed.url, market.seller(), acknowledged)
        posts = [seller.form("policy_submit", policy, logs="policy.submitted") for policy in (first, second)]
        assert posts[0]().status == 302
        with holding(table_lock(Entry)):
            cut_off = meanwhile(posts[1])
            killed.until(waiting)
            killed.stop(signal.SIGKILL)
            cut_off.result()  # its children stop in no set order, so it may get any answer

    server = launch("serve", migrated_data, port=killed.port, **environment)
    assert killed.survivors() == []
    assert not run_folder.exists()
    with connected_to(migrated_data.socket_dir, DATABASE_NAME), override_settings(MEDIA_ROOT=migrated_data.uploads):
        server.until(lambda: server.told(f"{first.number}: Submitted") == PARTIES)
        server.until(Policy.objects.filter(pk=lapsed.pk, state=State.EXPIRED).exists)
        assert [post().status for post in posts] == [302, 302]
        # Only a message from the web server, through the embedded broker, can start this.
        assert seller.form("import_upload", "units", upload=large_fleet())().status == 302
        server.until(Import.objects.filter(step=Step.PREVIEWED).exists)
        assert_sound(acknowledged)

    server.child("beat").kill()
    assert server.process.wait(PATIENCE) == 1
    assert "Celery beat ended unexpectedly (signal 9)" in server.output
    assert wait_for(lambda: not server.survivors(), PATIENCE)
