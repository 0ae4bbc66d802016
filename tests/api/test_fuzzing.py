"""Schemathesis against our own schema, in process. FUZZ_EXAMPLES makes the run longer."""

import os

import hypothesis
import schemathesis
from django.core import signals
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from hypothesis import strategies

from fcp.api.models import Reply
from reviews.reports.base import REPORTS
from units.costs.registry import CALCULATORS

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "2"))
MMU_DOES = ("take_up", "determine")
PJM_DOES = (
    "agree_date",
    "approve",
    "reject",
    "set_expiration",
    "expire_now",
    "decide_rebuttal",
    "assign_pricing_points",
)


def test_no_request_causes_a_server_error(market, program, request):
    unit, policy = market.unit(), market.submit()
    market.determine(policy)
    seller, mmu, pjm = (program(user) for user in (market.seller(), market.mmu, market.pjm))
    seller.ok("POST", f"policies/{policy.pk}/draft")
    own = seller.ok("POST", "series", {"name": "Own", "source": "Made up", "unit": "$/MMBtu"})
    real = {"unit": [unit.pk], "policy": [policy.pk], "series": [own["id"]]}
    # As Django's test client does: the test's transaction must outlive each request.
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
        request.addfinalizer(lambda signal=signal: signal.connect(close_old_connections))
    schema = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", get_wsgi_application())
    for found in schema.get_all_operations():
        operation = found.ok()
        name = operation.definition.raw["operationId"]
        caller = mmu if name in MMU_DOES else pjm if name in PJM_DOES else seller
        fuzz(operation, caller.secret, real | {"name": list(REPORTS if name == "run_report" else CALCULATORS)})
    assert not Reply.objects.exists()  # each case was rolled back, so all met the same market


def fuzz(operation, secret, real):
    cases = operation.as_strategy()
    if EXAMPLES > 2:
        cases |= operation.as_strategy(generation_mode=schemathesis.GenerationMode.NEGATIVE)

    @hypothesis.settings(
        max_examples=EXAMPLES, phases=[hypothesis.Phase.generate], suppress_health_check=list(hypothesis.HealthCheck)
    )
    @hypothesis.given(cases, strategies.integers(0, 100))
    def run(case, n):
        case.path_parameters.update({key: real[key][n % len(real[key])] for key in case.path_parameters if key in real})
        with transaction.atomic():
            response = case.call(headers={"Authorization": f"Bearer {secret}"})
            transaction.set_rollback(True)
        assert response.status_code < 500, (operation.label, case.query, case.body)
        assert response.status_code != 401 or case.meta.generation.mode.is_negative  # which may drop the token

    run()
