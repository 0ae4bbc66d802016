"""Who held which role when, who signed in, and who downloaded what."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date, datetime

from fcp import clock
from fcp.accounts.models import Organisation, Role, User
from fcp.audit.access import DOWNLOADED, SIGNED_IN
from fcp.audit.models import Entry, subject_of
from reviews.reports.base import Filters, Linked, Result, Sheet, report
from reviews.reports.holdings import address, holdings
from reviews.reports.past import end_of

ROLE_ACTIONS = ("market.set_up", "user.invited", "user.changed", "agent.added", "agent.removed")


@dataclass
class Tenure:
    subject: str  # the user, as the log names them
    organisation: int
    role: str
    granted: Entry
    until: datetime | None = None


@report("access", "Access", "Who held which role when, who signed in, and who downloaded what?", days_back=90)
def access(user: User, filters: Filters, today: date) -> Result:
    start, end = clock.start_of(filters.first_day), end_of(filters.last_day)
    names = _organisations(user, filters, today)
    roles = Sheet("Roles", ("Who", "E-mail", "Organisation", "Role", "From", "Until", "Given by"), [])
    sign_ins = Sheet("Sign-ins", ("When", "Who", "Organisation"), [])
    downloads = Sheet("Downloads", ("When", "Who", "Organisation", "File", "Address"), [])

    def when(entry: Entry) -> Linked:
        """Another organisation's private entry is not in this user's log."""
        if entry.private and entry.seller_id != user.organisation_id:
            return Linked(entry.at, roles.anchor)
        day = clock.day_of(entry.at)
        return Linked(
            entry.at, address("log", since=day, until=day, actor_name=entry.actor_name, summary=entry.summary)
        )

    people = {subject_of(person): person for person in User.objects.all()}
    tenures = [t for t in _tenures() if t.organisation in names and t.granted.at < end and (t.until or end) > start]
    for tenure in sorted(tenures, key=lambda t: (names[t.organisation], people[t.subject].name)):
        person, granted = people[tenure.subject], tenure.granted
        who = [person.name, person.email, names[tenure.organisation]]
        # An agent may have been reactivated in another company's part of the log.
        since = when(granted) if user.sees_market or granted.seller_id == user.organisation_id else granted.at
        roles.rows.append([*who, Role(tenure.role).label, since, tenure.until, granted.actor_name])

    during = Entry.objects.filter(seller__in=names, at__gte=start, at__lt=end)
    sessions = set()  # an agent's one sign-in has a row for each company
    for entry in during.filter(action=SIGNED_IN):
        sign_ins.rows.append([when(entry), entry.actor_name, entry.actor_organisation])
        sessions.add((entry.actor_id, entry.at))
    takers = Counter[str]()
    for entry in during.visible_to(user).filter(action=DOWNLOADED):
        file = [entry.details["file"], entry.details["path"]]
        downloads.rows.append([when(entry), entry.actor_name, entry.actor_organisation, *file])
        takers[entry.actor_name] += 1

    figures = [
        ("People with a role", Linked(len({tenure.subject for tenure in tenures}), roles.anchor)),
        ("Sign-ins", Linked(len(sessions), sign_ins.anchor)),
        ("Downloads by your organisation", Linked(len(downloads.rows), downloads.anchor)),
    ]
    bars = Sheet("Most downloads", ("Who", "Downloads"), [*takers.most_common(10)])
    return Result([roles, sign_ins, downloads], figures, bars=bars if takers else None)


def _organisations(user: User, filters: Filters, today: date) -> dict[int, str]:
    """Whose roles and sign-ins the user may see. A unit or a fuel stands for the sellers that held one."""
    organisations = Organisation.objects.visible_to(user)
    if not (user.is_compliance or user.administers_market):
        organisations = organisations.filter(pk=user.organisation_id)
    if filters.seller:
        organisations = organisations.filter(pk=filters.seller.pk)
    if filters.unit or filters.fuel:
        organisations = organisations.filter(pk__in={held.seller.pk for held in holdings(user, filters, today)})
    return dict(organisations.values_list("pk", "name"))


def _tenures() -> list[Tenure]:
    """Replays the whole market's entries, since deactivating an agent at one company ends its role at all."""
    tenures: list[Tenure] = []
    seats, running = defaultdict[str, dict[int, str]](dict), defaultdict[str, dict[int, Tenure]](dict)
    active: dict[str, bool] = {}
    for entry in Entry.objects.filter(action__in=ROLE_ACTIONS).order_by("number"):
        assert entry.seller_id
        subject, after = entry.subjects[0], entry.details.get("after", entry.details)
        if entry.action == "agent.removed":
            seats[subject].pop(entry.seller_id, None)
        else:
            seats[subject][entry.seller_id] = after["role"]
        active[subject] = after.get("is_active", active.get(subject, True))
        held = seats[subject] if active[subject] else {}
        for organisation, tenure in list(running[subject].items()):
            if held.get(organisation) != tenure.role:
                running[subject].pop(organisation).until = entry.at
        for organisation, role in held.items():
            if organisation not in running[subject]:
                tenures.append(Tenure(subject, organisation, role, entry))
                running[subject][organisation] = tenures[-1]
    return tenures
