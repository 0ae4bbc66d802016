import pytest

from tests.api.calling import program_of


@pytest.fixture
def program(market, time_machine):
    """`program(user)` calls with a new token of theirs, with the site's clock at the market's `now`."""

    def make(user, **terms):
        time_machine.move_to(market.now.timestamp())
        return program_of(user, market.now, **terms)

    return make
