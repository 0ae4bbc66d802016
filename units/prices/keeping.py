"""Who keeps which series, and how a name finds one of them."""

import re

from fcp import words
from fcp.accounts.models import Party, User
from fcp.accounts.permissions import require_party, require_seller
from fcp.refusal import Refusal
from fcp.tabular.cells import plain
from units.prices.models import Series, SeriesKind


def owner_for(user: User) -> int | None:
    """The owner of the series that this user adds. PJM's have none."""
    return None if user.sees_market else user.organisation_id


def keeps(user: User, series: Series) -> bool:
    return user.files_for(series.owner_id) if series.owner_id else user.is_pjm


def require_loader(actor: User) -> None:
    if not actor.is_seller and not actor.is_pjm:
        raise Refusal("Only PJM and Market Sellers can load prices. Their compliance staff read, and change nothing.")


def require_keeper(actor: User, series: Series, *kinds: str) -> None:
    if series.owner_id:
        require_seller(actor, series.owner_id, "change its own series")
    else:
        require_party(actor, Party.PJM, "load the market's index prices", "§2.2.1.3")
    require_kind(series, *kinds)


def require_kind(series: Series, *kinds: str, field: str | None = None) -> None:
    if series.kind not in kinds:
        wanted = " or ".join(SeriesKind(kind).label.lower() for kind in kinds)
        raise Refusal(f"{series} holds {series.get_kind_display().lower()}, not {wanted}.", field=field)


def label(text: str) -> str:
    """As it is stored, so that a long name finds its own series again."""
    return words.one_line(text)[:200]


def series_named(name: str, owner: int | None = None) -> Series | None:
    return Series.objects.filter(owner=owner, name__iexact=label(name)).first()


def index_like(name: str, owner: int | None) -> Series | None:
    """The index of that name, or the only one whose name differs from it by punctuation alone."""
    indexes = Series.objects.filter(owner=owner, kind=SeriesKind.INDEX)
    if exact := indexes.filter(name__iexact=label(name)).first():
        return exact
    alike = [series for series in indexes if _terms(series.name) == _terms(label(name))]
    return alike[0] if len(alike) == 1 else None


def _terms(name: str) -> list[str]:
    # Signs and money are not punctuation: "Hub +0.10" is not "Hub -0.10".
    return re.findall(r"[^\W_]+|[+%$¢€£<>]|(?<!\w)[-−–](?= ?[$.\d])", plain(name))
