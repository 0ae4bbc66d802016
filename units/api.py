"""The calculators over HTTP. This is not in `costs`, which must run without Django."""

import re
from typing import Any

from django.http import Http404
from ninja import Router, Schema

from fcp.api.errors import invalid
from fcp.api.gate import Call
from fcp.api.schemas import paged
from fcp.tabular.limits import FILE_BYTES
from units.costs import registry
from units.costs.errors import REPEATED, CalculationError

router = Router()
AN_OBJECT = {"requestBody": {"required": True, "content": {"application/json": {"schema": {"type": "object"}}}}}


class CalculatorOut(Schema):
    name: str
    fields: list[str]


@router.get("/calculators", response=list[CalculatorOut])
@paged
def list_calculators(request: Call) -> Any:
    return [{"name": name, "fields": list(model.model_fields)} for name, (model, _) in registry.CALCULATORS.items()]


@router.post("/calculators/{name}", response=dict[str, Any], openapi_extra=AN_OBJECT)
def calculate(request: Call, name: str) -> Any:
    """Takes and gives the same JSON object as `fcp calc NAME`. A read-only token may call it.

    `hydro-capability` takes a multipart form instead, with `flows_file` as an upload. A path is never opened.
    """
    if name not in registry.CALCULATORS:
        raise Http404
    try:
        return registry.calculate(name, _given(request, name))
    except CalculationError as error:
        # A calculator's message opens with the field at fault.
        path = re.split(r"[ :]", str(error))[0]
        named = re.split(r"[.\[]", path)[0] in registry.CALCULATORS[name][0].model_fields
        raise invalid(path if named else "", str(error)) from None


def _given(request: Call, name: str) -> object:
    if not request.FILES or name not in registry.FILE_FIELDS:
        return getattr(request, "json", None)
    sent: dict[str, list[object]] = {field: list(values) for field, values in request.POST.lists()}
    for field in request.FILES:
        sent.setdefault(field, []).extend(upload.read(FILE_BYTES + 1) for upload in request.FILES.getlist(field))
    return {field: values[0] if len(values) == 1 else REPEATED for field, values in sent.items()}
