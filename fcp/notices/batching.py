"""One message for each organisation, however many records a step touches."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from django.db import connection, transaction

from fcp.accounts.models import Party
from fcp.acts import Act

if TYPE_CHECKING:
    from fcp.notices.outbox import Item, Recipient


@dataclass(eq=False)
class Held:
    act: Act
    to: Collection["Recipient"]
    item: "Item"
    compliance_too: bool

    def __call__(self) -> None:
        """It is registered as a commit hook only because Django forgets the hooks of a savepoint that rolls back."""


_batch: ContextVar[list[Held] | None] = ContextVar("batch", default=None)


def hold(act: Act, to: Collection["Recipient"], item: "Item", compliance_too: bool) -> bool:
    """Keep a notice for the open batch, if there is one."""
    if (batch := _batch.get()) is None:
        return False
    batch.append(Held(act, tuple(to), item, compliance_too))
    transaction.on_commit(batch[-1])
    return True


@contextmanager
def batched(subject: str, link: str) -> Iterator[None]:
    """Collect every notice sent inside, and send each organisation its own as one message.

    Everyone gets the same `subject` and `link`, so these must name no seller's records. Open it inside `acting`, so
    that deadlines which had already passed keep their own messages. A batch inside another joins it.
    """
    if _batch.get() is not None:
        yield
        return
    batch: list[Held] = []
    with transaction.atomic():
        token = _batch.set(batch)
        try:
            yield
        finally:
            _batch.reset(token)
        standing = {id(hook) for _, hook, _ in connection.run_on_commit}
        _send([held for held in batch if id(held) in standing], subject, link)


def _send(batch: list[Held], subject: str, link: str) -> None:
    from fcp.notices.outbox import notify  # which imports this module

    shares: dict[Party | int, list[Held]] = defaultdict(list)
    for held in batch:
        for recipient in set(held.to):
            shares[recipient].append(held)
    for recipient, share in shares.items():
        body = "\n\n".join(f"{held.item.subject}\n{held.item.body}" for held in share)
        item = replace(share[0].item, subject=subject, body=body, link=link)
        notify(share[-1].act, [recipient], item, compliance_too=any(held.compliance_too for held in share))
