"""Pages, decisions and the idle sweep, over their floors. All samples take turns, so all meet the same load."""

import statistics
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial

from django.db import connection
from django.test import Client

from benchmarks import floors
from benchmarks.markets import PJM, TENFOLD, using
from fcp import clock
from fcp.accounts.models import User
from fcp.deadlines.settling import sweep
from fcp.pages.rescue import ticket_for
from reviews.policies.models import Policy, State
from units.registry.models import Unit

ROUNDS, WRITE_ROUNDS, WARM = 41, 151, 3
Job = Callable[[int], object]  # given the round, so that no two rounds ask for the same record


def signed_in(user: User) -> Client:
    client = Client(HTTP_HOST="localhost")
    client.force_login(user)
    return client


def get(client: Client, urls: list[str], shows: str, n: int) -> None:
    response = client.get(urls[n % len(urls)])
    assert response.status_code == 200 and shows.encode() in response.content, (urls[0], response.status_code)


def post(client: Client, requests: list[tuple[str, dict]], n: int) -> None:
    response = client.post(*requests[n])
    assert response.status_code == 302 and "login" not in response["Location"], requests[n]


def users() -> dict[str, User]:
    """The seller is one of the largest."""
    return {role: User.objects.get(email=f"{role}@example.com") for role in ("alder", "mmu", "pjm", "compliance")}


def page_urls() -> Iterator[tuple[str, str, list[str], str]]:
    """A name, whose page it is, its addresses, and words that it must show."""
    largest = Policy.objects.filter(title__startswith="Alder").order_by("-pk")
    reviewed = [p.get_absolute_url() for p in largest.filter(state=State.PJM_REVIEW)[: ROUNDS + WARM]]
    approved = [p.get_absolute_url() for p in largest.filter(state=State.APPROVED)[: ROUNDS + WARM]]
    covered = Unit.objects.filter(name__startswith="Alder Point 100")[: ROUNDS + WARM]
    uncovered = Unit.objects.filter(name__startswith="Juniper 3")[: ROUNDS + WARM]
    yield "seller's home", "alder", ["/"], "Fuel cost review"
    yield "MMU's home and queue", "mmu", ["/"], "Read and determine"
    yield "PJM's home and queue", "pjm", ["/"], "Read and decide"
    yield "PJM's queue, unassigned", "pjm", ["/?queue=unassigned"], "Read and decide"
    yield "compliance's home", "compliance", ["/"], "Latest findings"
    yield "policy list", "pjm", ["/policies/"], "Point gas"
    yield "unit list", "pjm", ["/units/"], "Under policy"
    yield "seller's unit list", "alder", ["/units/"], "Under policy"
    yield "policy under review", "pjm", reviewed, "Numerical example"
    yield "approved policy", "pjm", approved, "Numerical example"
    yield "unit under policy", "pjm", [unit.get_absolute_url() for unit in covered], "Total Fuel Related Cost"
    yield "unit on the temporary offer", "pjm", [unit.get_absolute_url() for unit in uncovered], "The temporary offer"
    yield "search for a unit ID", "pjm", [f"/search/?q={unit.code}" for unit in covered], "Alder Point"
    yield "search for a common word", "pjm", ["/search/?q=invoices"], "<mark>"
    yield "seller's search", "alder", ["/search/?q=invoices"], "<mark>"


def pages() -> dict[str, Job]:
    people = users()
    clients = {role: signed_in(user) for role, user in people.items()}
    jobs: dict[str, Job] = {"page floor": partial(get, floors.client_for(people["pjm"]), ["/"], "Request")}
    return jobs | {name: partial(get, clients[role], urls, shows) for name, role, urls, shows in page_urls()}


def decisions() -> dict[str, Job]:
    """Each on policies of its own. The approval is a renewal for ten units, which takes over from another."""
    people, count = users(), WRITE_ROUNDS + WARM
    pjm, mmu = signed_in(people["pjm"]), signed_in(people["mmu"])

    def requests(user: User, state: State, seller: str, step: str, **form: object) -> list[tuple[str, dict]]:
        policies = Policy.objects.filter(state=state, title__startswith=seller).select_related("latest")
        posted = [(p, {"revision": p.revision.number, "ticket": ticket_for(user), **form}) for p in policies[:count]]
        return [(f"{policy.get_absolute_url()}{step}/", data) for policy, data in posted]

    rows = [(f"/{pk}/", {}) for pk in floors.Row.objects.values_list("pk", flat=True)[:count]]
    approvals = requests(people["pjm"], State.PJM_REVIEW, "Alder", "approve")
    rejections = requests(people["pjm"], State.PJM_REVIEW, "Cedar", "reject", explanation="It names no source.")
    advice = requests(people["mmu"], State.SUBMITTED, "Dogwood", "determine", passed="pass", reasons="It is sound.")
    return {
        "write floor": partial(post, floors.client_for(people["pjm"]), rows),
        "approval": partial(post, pjm, approvals),
        "rejection": partial(post, pjm, rejections),
        "determination": partial(post, mmu, advice),
        "idle sweep": lambda n: _idle(sweep(clock.now())),
    }


def _idle(settled: int) -> None:
    assert settled == 0


def medians(jobs: dict[str, dict[str, Job]], rounds: int) -> dict[tuple[str, str], tuple[float, int]]:
    """By market and name, the median in milliseconds, and the number of queries."""
    samples, queries = defaultdict(list), defaultdict(int)
    for n in range(rounds + WARM):
        for name in next(iter(jobs.values())):
            for market in jobs:
                with using(market):
                    if n == WARM - 1:
                        queries[market, name] = _count_queries(partial(jobs[market][name], n))
                        continue
                    if name == "page floor":  # the peer's script also reads it five times running
                        for _ in range(4):
                            jobs[market][name](n)
                    start = time.perf_counter()
                    jobs[market][name](n)
                    samples[market, name] += [(time.perf_counter() - start) * 1000] if n >= WARM else []
    return {key: (statistics.median(times), queries[key]) for key, times in samples.items()}


def _count_queries(job: Callable[[], object]) -> int:
    seen = []
    with connection.execute_wrapper(lambda execute, *call: seen.append(1) or execute(*call)):
        job()
    return len(seen)


def measure_pages() -> dict[str, float]:
    jobs = {}
    for market in (PJM, TENFOLD):
        with using(market):
            sweep(clock.now())
            jobs[market] = pages()
    found, ratios, growths = medians(jobs, ROUNDS), [], []
    print(f"{'Page':32} {'PJM, ms':>8} {'10×, ms':>8} {'queries':>8} {'ratio':>6} {'growth':>6}")
    for name in jobs[TENFOLD]:
        (small, _), (large, queries) = found[PJM, name], found[TENFOLD, name]
        ratios.append(large / found[TENFOLD, "page floor"][0])
        growths.append(large / small)
        print(f"{name:32} {small:8.1f} {large:8.1f} {queries:8} {ratios[-1]:6.1f} {growths[-1]:6.2f}")
    return {"worst_page_ratio": max(ratios[1:]), "page_growth": max(growths[1:])}


def measure_decisions() -> dict[str, float]:
    with using(TENFOLD):
        sweep(clock.now())
        jobs = decisions()
    found = {name: figures for (_, name), figures in medians({TENFOLD: jobs}, WRITE_ROUNDS).items()}
    ratios = {name: ms / found["write floor"][0] for name, (ms, _) in found.items()}
    print(f"{'Write':32} {'':>8} {'10×, ms':>8} {'queries':>8} {'ratio':>6}")
    for name, (ms, queries) in found.items():
        print(f"{name:32} {'':8} {ms:8.1f} {queries:8} {ratios[name]:6.1f}")
    worst = max(ratios[name] for name in ("approval", "rejection", "determination"))
    return {"decision_ratio": worst, "idle_sweep_ratio": ratios["idle sweep"]}
