"""The API under /api/v1/. Each feature has its own router, named here by string since most lie in outer apps."""

from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import URLPattern, re_path
from django.views.decorators.csrf import csrf_exempt
from ninja import NinjaAPI, Swagger
from ninja.errors import HttpError, ValidationError
from ninja.security import HttpBearer

from fcp.api.bodies import AlreadyRead, Renderer
from fcp.api.errors import Errors, error, explain
from fcp.api.gate import KEY, POSTS_THAT_ONLY_READ, gate

ROUTERS = {
    "Standing and cost": "reviews.offers.api.router",
    "Units": "units.registry.api.router",
    "Prices": "units.prices.api.router",
    "Policies": "reviews.policies.api.router",
    "Review": "reviews.policies.api_review.router",
    "Expiry": "reviews.expiry.api.router",
    "Worksheets": "units.worksheets.api.router",
    "Cost filings": "reviews.filings.api.router",
    "Fuel reviews": "reviews.monthly.api.router",
    "Offer check": "reviews.checks.api.router",
    "Calculators": "units.api.router",
    "Reports": "reviews.api.router",
    "Log": "fcp.audit.api.router",
}


class Bearer(HttpBearer):
    """Puts the token into the schema. The gate has already checked it."""

    def __call__(self, request: HttpRequest) -> Any:
        return self.authenticate(request, "")

    def authenticate(self, request: HttpRequest, token: str) -> Any:
        return request.user if hasattr(request, "today") else None


class Api(NinjaAPI):
    def get_openapi_operation_id(self, operation: Any) -> str:
        return operation.view_func.__name__

    def get_openapi_schema(self, **where: Any) -> Any:
        """Adds what the gate does to every operation."""
        schema, errors = super().get_openapi_schema(**where), Errors.model_json_schema(ref_template=REFERENCE)
        schema["components"]["schemas"] |= errors.pop("$defs") | {"Errors": errors}
        content = {"application/json": {"schema": {"$ref": REFERENCE.format(model="Errors")}}}
        key = {"in": "header", "name": KEY, "schema": {"type": "string"}, "description": "A retry with it acts once."}
        for path in schema["paths"].values():
            for method, operation in path.items():
                operation["responses"]["4XX"] = {"description": "Nothing was changed.", "content": content}
                if method != "get" and operation["operationId"] not in POSTS_THAT_ONLY_READ:
                    operation["parameters"].append(key)
        return schema


REFERENCE = "#/components/schemas/{model}"
api = Api(
    title="Fuel Cost Policy",
    version="1",
    description="Make a token under Account, API tokens. Amounts are strings, and days are Eastern days.",
    urls_namespace="api",
    auth=Bearer(),
    parser=AlreadyRead(),
    renderer=Renderer(),
    docs=Swagger({"validatorUrl": None}),
    docs_decorator=login_not_required,
)
for kind in (Exception, Http404, HttpError, ValidationError):
    api.add_exception_handler(kind, explain)
for tag, router in ROUTERS.items():
    api.add_router("", router, tags=[tag])


@csrf_exempt
@login_not_required
def unknown(request: HttpRequest) -> HttpResponse:
    return error(404, "There is no such address. /api/v1/docs lists them.")


def _patterns() -> list[URLPattern]:
    patterns = [each for each in api.urls[0] if isinstance(each, URLPattern) and each.name != "api-root"]
    for pattern in patterns:
        if pattern.name and not pattern.name.startswith("openapi-"):
            pattern.callback = gate(pattern.callback, pattern.name)
    return patterns


app_name = "api"
# Ninja finds its own prefix by reversing "api-root".
urlpatterns = [*_patterns(), re_path("", unknown, name="api-root")]
