from contextlib import suppress

import pytest
from django.db import transaction

from fcp.accounts.models import Party
from fcp.acts import Act
from fcp.notices.batching import batched
from fcp.notices.models import Notice
from fcp.notices.outbox import Item, notify
from fcp.refusal import Refusal


def tell(market, seller, words):
    to = [market.seller(seller).organisation_id, Party.MMU]
    notify(Act(market.pjm, market.now, market.now), to, Item(words, "Body.", "/"))


def test_each_organisation_gets_one_message_with_only_what_was_for_it_and_stood(market):
    alder, birch = market.seller("Alder"), market.seller("Birch")
    with batched("Together", "/units/"):
        tell(market, "Alder", "first")
        with batched("Inner", "/"):
            tell(market, "Birch", "second")
        with suppress(Refusal), transaction.atomic():
            tell(market, "Alder", "undone")
            raise Refusal("No.")
        tell(market, "Alder", "third")
    for user, expected in [(alder, "first third"), (birch, "second"), (market.mmu, "first second third")]:
        [notice] = market.told(user)
        assert (notice.subject, notice.link) == ("Together", "/units/")
        assert notice.body.replace("Body.", "").split() == expected.split()
    assert not market.told(market.pjm)


def test_a_batch_that_fails_sends_nothing_and_holds_nothing_afterwards(market):
    market.seller("Alder")
    with pytest.raises(Refusal), batched("Together", "/"):
        tell(market, "Alder", "lost")
        raise Refusal("No.")
    tell(market, "Alder", "later")
    assert {notice.subject for notice in Notice.objects.all()} == {"later"}
