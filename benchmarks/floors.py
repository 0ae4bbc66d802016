"""The two floors: signed-in views of bare Django, with its usual middleware and none of ours."""

from django.contrib.auth.decorators import login_required
from django.db import connection, models, transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template import Engine, RequestContext
from django.test import Client, override_settings
from django.urls import path

from fcp.accounts.models import User

ROWS = 25
BARE = {
    "SESSION_ENGINE": "django.contrib.sessions.backends.db",
    "MIDDLEWARE": [
        "django.middleware.security.SecurityMiddleware",
        "django.contrib.sessions.middleware.SessionMiddleware",
        "django.middleware.common.CommonMiddleware",
        "django.middleware.csrf.CsrfViewMiddleware",
        "django.contrib.auth.middleware.AuthenticationMiddleware",
        "django.contrib.messages.middleware.MessageMiddleware",
        "django.middleware.clickjacking.XFrameOptionsMiddleware",
        "benchmarks.floors.own_urls",
    ],
}
TABLE = Engine(
    context_processors=[
        "django.template.context_processors.request",
        "django.contrib.auth.context_processors.auth",
        "django.contrib.messages.context_processors.messages",
    ]
).from_string(
    "<!doctype html><title>Rows</title><p>{{ user }}</p><table>{% for row in rows %}<tr><td>{{ row.pk }}</td>"
    '<td><a href="/{{ row.pk }}/">{{ row.title }}</a></td><td>{{ row.state }}</td><td>{{ row.made }}</td></tr>'
    "{% endfor %}</table>"
)


class Row(models.Model):
    title = models.CharField(max_length=100)
    state = models.CharField(max_length=20, default="open")
    made = models.DateTimeField(auto_now_add=True)

    class Meta:
        app_label = "benchmarks"


class Change(models.Model):
    row = models.ForeignKey(Row, models.DO_NOTHING)
    by = models.ForeignKey(User, models.DO_NOTHING, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        app_label = "benchmarks"


@login_required
def write(request: HttpRequest, pk: int) -> HttpResponse:
    with transaction.atomic():
        row = Row.objects.select_for_update().get(pk=pk)
        row.state = "closed"
        row.save(update_fields=["state"])
        Change.objects.create(row=row, by=request.user)
    return redirect("/")


@login_required
def show(request: HttpRequest) -> HttpResponse:
    return HttpResponse(TABLE.render(RequestContext(request, {"rows": Row.objects.order_by("-pk")[:ROWS]})))


urlpatterns = [path("", show), path("<int:pk>/", write)]


def own_urls(get_response):
    def middleware(request: HttpRequest) -> HttpResponse:
        request.urlconf = __name__
        return get_response(request)

    return middleware


def create_tables() -> None:
    with connection.schema_editor() as editor:
        editor.create_model(Row)
        editor.create_model(Change)
    Row.objects.bulk_create(Row(title=f"Request {n}") for n in range(200))


def client_for(user: User) -> Client:
    client = Client(HTTP_HOST="localhost")
    with override_settings(**BARE):
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
        assert client.get("/").content.count(b"<tr>") == ROWS  # the first request fixes the middleware
    return client
