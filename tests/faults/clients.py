"""People at their browsers, and the check with which every fault ends."""

import secrets
from collections import Counter
from dataclasses import dataclass, field

import requests
from django.db.models import Count
from django.test import Client
from django.urls import reverse

from fcp.audit.models import Entry
from fcp.audit.verifying import verify_all
from fcp.notices.models import Notice
from reviews.findings.models import Finding
from tests.faults.servers import PATIENCE
from tests.pages import text

CSRF = "x" * 32
NO_ANSWER = 0


@dataclass
class Answer:
    status: int
    text: str = ""
    headers: dict = field(default_factory=dict)


class Browser:
    """Signed in. The server must share the test's database and secret key."""

    def __init__(self, url, user, acknowledged):
        client = Client()
        client.force_login(user)
        self.url, self.acknowledged = url, acknowledged
        self.cookies = {"sessionid": client.session.session_key, "csrftoken": CSRF}

    def get(self, name, *args):
        return self.send("GET", reverse(name, args=args))

    def form(self, name, record=None, *, logs=None, upload=None, **typed):
        """A form filled in. Calling the result posts it, and a redirect promises one entry of the action `logs`."""
        path = reverse(name, args=[getattr(record, "pk", record)] if record else [])
        typed |= {"ticket": secrets.token_hex(8), "csrfmiddlewaretoken": CSRF}

        def post():
            answer = self.send("POST", path, data=typed, files=upload)
            if answer.status == 302 and logs:
                self.acknowledged[typed["ticket"]] = (logs, record)
            return answer

        return post

    def send(self, method, path, **body):
        with requests.Session() as session:
            session.trust_env = False  # no proxy
            try:
                response = session.request(
                    method, self.url + path, cookies=self.cookies, allow_redirects=False, timeout=PATIENCE, **body
                )
            except requests.ConnectionError:
                return Answer(NO_ANSWER)
        response.streaming = False
        assert "/accounts/login/" not in response.headers.get("Location", "")
        return Answer(response.status_code, text(response), response.headers)


def repeated(rows, *fields):
    return list(rows.order_by().values(*fields).annotate(times=Count("pk")).filter(times__gt=1))


def assert_sound(acknowledged):
    """Nothing acknowledged is lost, no transition, finding or inbox notice happened twice, and the log verifies."""
    for (action, record), times in Counter(acknowledged.values()).items():
        entries = Entry.objects.about(record) if record else Entry.objects
        assert entries.filter(action=action).count() == times, (action, record)
    # Not by time: a repeat would come later.
    assert not repeated(Entry.objects.exclude(action__startswith="access."), "action", "subjects", "summary", "details")
    assert not repeated(Finding.objects, "kind", "policy", "unit", "due_on")
    assert not repeated(Notice.objects, "organisation", "subject", "body")
    assert Finding.objects.count() == Entry.objects.filter(action__startswith="finding.").count()
    assert verify_all().fault == ""
