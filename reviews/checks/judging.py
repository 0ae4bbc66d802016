"""The verdict on each offer, and the reason for it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from itertools import combinations, pairwise

from fcp import words
from fcp.accounts.models import User
from fcp.audit.chain import digest
from fcp.tabular.cells import plain
from reviews.checks.comparing import NO_LOAD, PRICE, START, Comparison, Line, cents
from reviews.checks.limits import ZERO, Limit, Limits, Question
from reviews.checks.models import UNIT_LENGTH, CheckedOffer, Verdict
from reviews.checks.offers import Offered, Unreadable
from reviews.methods.sentences import compliance_period
from reviews.offers.standing import DayStanding, Standing
from units.costs.errors import CalculationError
from units.costs.fuel_cost import POLLUTANTS
from units.registry.models import Unit, fuel_name

NO_LIMIT = "No limit is known"


class Judge:
    """Knows only the units that `user` may see."""

    def __init__(self, user: User, known_at: datetime) -> None:
        self.user, self.limits = user, Limits(known_at)
        named, coded = defaultdict(list), defaultdict(list)
        for pk, code, name in Unit.objects.visible_to(user).values_list("pk", "code", "name"):
            named[plain(name)].append(pk)
            coded[plain(code)].append(pk)
        self._units = {**named, **coded}

    def results(self, offers: Sequence[Offered | Unreadable]) -> list[CheckedOffer]:
        """Unsaved, and in order."""
        matches = [self._units.get(plain(offered.unit), []) for offered in offers]
        self.limits.load({found[0] for found in matches if len(found) == 1})
        return [self._result(offered, found) for offered, found in zip(offers, matches, strict=True)]

    def _result(self, offered: Offered | Unreadable, unit_ids: list[int]) -> CheckedOffer:
        result = CheckedOffer(place=offered.place, unit_given=offered.unit[:UNIT_LENGTH])
        if len(unit_ids) == 1:
            result.unit_id, result.seller_id = unit_ids[0], self.limits.timelines[unit_ids[0]].unit.seller_id
        if isinstance(offered, Unreadable):
            result.verdict, result.message = Verdict.UNREADABLE, offered.why
            return result
        result.day, result.fuel, result.stage, result.shape = offered.day, offered.fuel, offered.stage, offered.shape
        result.from_he, result.to_he = offered.hours
        if flaw := offered.flaw:
            result.verdict, result.message = Verdict.UNREADABLE, flaw
        elif len(unit_ids) == 1:
            result.verdict, result.message = self._judge(offered, unit_ids[0], result)
        else:
            several, none = "Several units have that name, so give its ID.", "You have no unit with that ID or name."
            result.verdict, result.message = Verdict.UNCHECKED, several if unit_ids else none
        return result

    def _judge(self, offered: Offered, unit_id: int, result: CheckedOffer) -> tuple[Verdict, str]:
        timeline = self.limits.timelines[unit_id]
        if not timeline.open_to(self.user, offered.day):
            return Verdict.UNCHECKED, "Another company owns the unit on that day."
        standing, result.seller_id = timeline.on(offered.day), timeline.owner(offered.day).seller_id
        if standing.retired:
            return Verdict.UNCHECKED, standing.why
        result.standing, specification = standing.standing, standing.specification
        if standing.standing == Standing.EXEMPT:
            return Verdict.EXEMPT, standing.why
        result.fuel = fuel = offered.fuel or self._only_fuel(unit_id, standing)
        result.fingerprint = _fingerprint(unit_id, fuel, offered)
        if standing.standing == Standing.POLICY:
            result.policy_id = next((f.cover.policy_id for f in standing.fuels if f.cover and f.fuel == fuel), None)

        shape = offered.shape or specification.shape
        outputs = offered.outputs or (specification.max_mw.normalize(),)
        if not offered.points and shape == specification.shape:
            outputs = tuple(mw.normalize() for mw in specification.offer_outputs)
        asked = Question(unit_id, offered.day, fuel, offered.stage, outputs, shape)
        too_high = ""
        if outputs[-1] > specification.max_mw:
            most = words.number(specification.max_mw)
            too_high = f"{words.number(outputs[-1])} MW is above the unit's maximum of {most} MW."
        runs = [Limit(1, 24, NO_LIMIT, problem=too_high)] if too_high else self._runs(asked, standing)
        first, last = offered.hours
        compared = [(limit, _compare(offered, limit)) for limit in runs if limit.first <= last and first <= limit.last]
        result.stored = [comparison.stored() for _, comparison in compared]

        over = [s for limit, c in compared if c.over for s in self._why_over(offered, asked, standing, limit, c)]
        unknown = [limit.problem for limit, comparison in compared if comparison.unknown]
        reasons = [*over, *(_why_capped(standing, fuel, offered) if over else ()), *unknown]
        if falls := _falls(offered):
            return Verdict.FALLS, _joined(falls, too_high, *reasons)
        if too_high:
            return Verdict.ABOVE_MAXIMUM, too_high
        if over or unknown:
            return Verdict.OVER if over else Verdict.UNCHECKED, _joined(*reasons)
        if not any(line.offered for line in compared[0][1].lines):
            return Verdict.WITHIN, "An offer of zero is always allowed."
        return Verdict.WITHIN, "No component is above its limit."

    def _only_fuel(self, unit_id: int, standing: DayStanding) -> str:
        """The fuel that a blank stands for: the unit's one fuel, or any of a mix that holds them all."""
        fuels = standing.specification.fuels
        if len(fuels) > 1 and standing.standing == Standing.POLICY:
            return fuels[0] if self.limits.policy_cost(unit_id, standing.day, fuels[0]).burn.keys() >= {*fuels} else ""
        return fuels[0] if len(fuels) == 1 else ""

    def _runs(self, asked: Question, standing: DayStanding) -> list[Limit]:
        fuels = standing.specification.fuels
        if asked.fuel not in fuels and (asked.fuel or standing.standing != Standing.ZERO_ONLY):
            advice = f"not {fuel_name(asked.fuel)}" if asked.fuel else "so say which fuel this offer is for"
            problem = f"The unit burns {words.listed(map(fuel_name, fuels)) or 'no fuel'}, {advice}."
            return [Limit(1, 24, NO_LIMIT, problem=problem)]
        try:
            return self.limits.runs(asked)
        except CalculationError as error:
            return [Limit(1, 24, NO_LIMIT, problem=str(error))]

    def _why_over(
        self, offered: Offered, asked: Question, standing: DayStanding, limit: Limit, comparison: Comparison
    ) -> Iterator[str]:
        excesses = [f"{n.label[0].lower()}{n.label[1:]} by {words.dollars(n.excess or ZERO)}" for n in comparison.over]
        yield f"Over in {comparison.hours}: {words.listed(excesses)}."
        if limit.fell_from is not None and limit.per_mmbtu is not None:
            yield (
                f"The cost fell from {words.dollars(limit.fell_from)} to {words.dollars(limit.per_mmbtu)} a MMBtu, "
                f"so the offer must come down in {comparison.hours} "
                f"({'§2.2.2' if standing.standing == Standing.POLICY else '§2.2.1.3'})."
            )
        if standing.standing != Standing.POLICY:
            return
        idle = self.limits.idle_allowances(asked)
        for row in idle:
            yield f"{POLLUTANTS[row.pollutant]} allowances do not count that day: they count {compliance_period(row)}."
        pollutants = sorted({row.pollutant for row in idle})
        for chosen in (some for size in range(len(pollutants)) for some in combinations(pollutants, size + 1)):
            with_allowances = _compare(offered, self.limits.with_allowances(asked, limit.stage, frozenset(chosen)))
            pairs = zip(comparison.lines, with_allowances.lines, strict=True)
            if all(other.allowed == line.offered for line, other in pairs if line.excess):
                names = words.listed(POLLUTANTS[pollutant] for pollutant in chosen)
                yield f"The excess is exactly what the {names} adder{'s' if chosen[1:] else ''} would give."
                return


def _compare(offered: Offered, limit: Limit) -> Comparison:
    lines = [] if offered.no_load is None else [Line(NO_LOAD, None, cents(offered.no_load), limit.no_load)]
    for n, (mw, price) in enumerate(offered.points):
        lines.append(Line(PRICE, mw, cents(price), limit.prices[n] if limit.prices else None))
    lines += [] if offered.start is None else [Line(START, None, cents(offered.start), limit.start)]
    cost = "" if limit.per_mmbtu is None else f": {words.dollars(limit.per_mmbtu)}/MMBtu"
    return Comparison(max(limit.first, offered.hours[0]), min(limit.last, offered.hours[1]), limit.source + cost, lines)


def _why_capped(standing: DayStanding, fuel: str, offered: Offered) -> Iterator[str]:
    if standing.standing == Standing.POLICY:
        return
    yield standing.why
    if standing.standing == Standing.TEMPORARY:
        if any(f.cover for f in standing.fuels if f.fuel == fuel):
            yield (
                f"A policy covers its {fuel_name(fuel)}, but the temporary offer caps every fuel "
                "until all are covered (§2.2)."
            )
        if cents(offered.start or ZERO) > 0:
            yield "The temporary offer has no start cost, so only a zero start is within it (our reading)."


def _falls(offered: Offered) -> str:
    for (low, before), (high, after) in pairwise(offered.points):
        if cents(after) < cents(before):
            return (
                f"The price falls from {words.dollars(cents(before))} at {words.number(low)} MW to "
                f"{words.dollars(cents(after))} at {words.number(high)} MW. Prices may not fall as output rises."
            )
    return ""


def _fingerprint(unit_id: int, fuel: str, offered: Offered) -> str:
    """Equal for the same offer, whichever file it came in and however its figures were written."""
    amounts: list[Decimal | None] = [offered.no_load, offered.start, *(price for _, price in offered.points)]
    figures = [*map(words.number, offered.outputs), *(str(cents(amount or ZERO)) for amount in amounts)]
    return digest([unit_id, offered.day.isoformat(), list(offered.hours), fuel, figures])


def _joined(*sentences: str) -> str:
    return " ".join(dict.fromkeys(filter(None, sentences)))
