import pytest


@pytest.fixture(autouse=True)
def no_sweep_banner(monkeypatch):
    """Most tests run no sweep, and the banner's occasional query would upset those that count queries."""
    from fcp.operations.sweep_watch import Watch, watch

    monkeypatch.setattr(watch, "next_look", Watch.next_look.replace(year=9999))
    monkeypatch.setattr(watch, "late", False)


@pytest.fixture
def market(db):
    from tests.market import Market

    return Market()


@pytest.fixture
def visit(market, time_machine):
    """`visit(user)` gives a signed-in client, with the site's clock at the market's `now`."""
    from django.test import Client

    def signed_in(user, **options):
        time_machine.move_to(market.now.timestamp())
        client = Client(**options)
        if user:
            client.force_login(user)
        return client

    return signed_in
