"""What the site exposes. tests/test_access.py checks the headers of every page and every upload."""

from django.apps import apps
from django.urls import URLResolver, get_resolver

from fcp.pages.views import Page
from fcp.security.headers import POLICY

ALLAUTH_ROUTES = {
    "account_login",
    "account_logout",
    "account_inactive",
    "account_reset_password",
    "account_reset_password_done",
    "account_reset_password_from_key",
    "account_reset_password_from_key_done",
}


def patterns(resolver):
    for pattern in resolver.url_patterns:
        yield from patterns(pattern) if isinstance(pattern, URLResolver) else [pattern]


def test_no_library_page_but_these_is_served():
    assert not apps.is_installed("django.contrib.admin")
    views = {each.name: getattr(each.callback, "view_class", each.callback) for each in patterns(get_resolver())}
    foreign = {name for name, view in views.items() if view.__module__.split(".")[0] not in ("fcp", "units", "reviews")}
    assert foreign - {"openapi-json", "openapi-view"} == ALLAUTH_ROUTES
    # Django's generic editing views would save a model with no action and no entry.
    classes = [view for name, view in views.items() if isinstance(view, type) and name not in foreign]
    assert classes and all(issubclass(view, Page) for view in classes)


def test_every_kind_of_response_carries_the_policy(market, visit, monkeypatch):
    assert "unsafe" not in POLICY
    client = visit(market.mmu, raise_request_exception=False)
    monkeypatch.setattr("fcp.notices.views.Inbox.get", None)
    answers = [
        client.get("/api/v1/docs"),
        client.get("/static/site.css"),
        client.get("/", HTTP_HOST="elsewhere.example"),
        client.get("/api/v1/units"),
        client.get("/organisations/"),
        client.get("/admin/"),
        client.post("/", CONTENT_LENGTH=str(10**12)),
        client.get("/inbox/"),
    ]
    assert [answer.status_code for answer in answers] == [200, 200, 400, 401, 403, 404, 413, 500]
    assert {answer["Content-Security-Policy"] for answer in answers} == {POLICY}
