"""One of everything that a seller keeps under Prices, marked. Every price is made up."""

from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.market import pdf
from units.prices import actions, batching


def private_series(market, marker, unsaved_marker):
    """The records' keys. `unsaved_marker` is only in files that were uploaded and never imported."""
    alder, now, today, price = market.seller("Alder"), market.now, market.today, Decimal(3)
    index, book, tank = (
        actions.add_series(alder, now, name=f"{kind} {marker}", source=marker, unit="$/MMBtu", kind=kind)
        for kind in ("index", "quotes", "deliveries")
    )
    actions.enter_prices(alder, now, index, {today: price})
    actions.enter_quote(
        alder, now, book, day=today, price=price, supplier=marker, evidence=pdf(f"{marker}.pdf", marker)
    )
    actions.record_deliveries(
        alder, now, tank, [actions.DeliveryRow(f"{marker} {n}", today, price, price) for n in (1, 2)]
    )
    actions.strike_out_delivery(alder, now, tank, f"{marker} 2")
    file = SimpleUploadedFile(f"{unsaved_marker}.csv", f"Date,Quantity,Price\n{today},100,3.10\n".encode())
    return {
        "own_index": index.pk,
        "book": book.pk,
        "tank": tank.pk,
        "quote": book.prices.get().pk,
        "delivery": tank.deliveries.first().pk,
        "own_upload": actions.upload_prices(alder, now, file).pk,
        "batch": batching.upload_batch(alder, now, tank, file).pk,
    }
