import pytest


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
