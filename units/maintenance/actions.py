from collections.abc import Sequence
from datetime import datetime

from fcp import words
from fcp.accounts.models import Party, User
from fcp.accounts.permissions import require_party
from fcp.audit.log import log
from fcp.deadlines.settling import acting
from fcp.refusal import Refusal, require_text
from units.maintenance.index_reader import IndexYear
from units.maintenance.models import EscalationIndex


def load_index(actor: User, now: datetime, *, name: str, source: str, years: Sequence[IndexYear]) -> EscalationIndex:
    require_party(actor, Party.PJM, "load the escalation index")
    content = index_content(name, source, years)
    with acting(actor, now, whole_market=True) as act:
        version = EscalationIndex.objects.count() + 1
        index = EscalationIndex.objects.create(version=version, by=actor, at=now, **content)
        log(act, "escalation_index.loaded", f"Loaded the escalation index {index}", about=[index], details=content)
    return index


def index_content(name: str, source: str, years: Sequence[IndexYear]) -> dict[str, object]:
    if not years:
        raise Refusal("The index has no values.")
    return {
        "name": words.one_line(require_text(name, "Name the index.", field="name")),
        "source": words.one_line(require_text(source, "Say where the index comes from.", field="source")),
        "yearly": {str(one.year): f"{one.value:f}" for one in years},
        "partial": {str(one.year): one.partial for one in years if one.partial},
    }
