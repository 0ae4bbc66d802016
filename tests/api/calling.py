"""Calling the API as a program does: with a token, and no session."""

import json

from django.test import Client

from fcp.api.tokens import issue_token

UNIT = {"code": "N1", "name": "New", "technology": "ct", "fuels": ["gas"], "min_mw": 10, "max_mw": "50.5"}


class Program:
    def __init__(self, secret):
        self.secret = secret
        self.client = Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {secret}"} if secret else {})

    def __call__(self, method, path, body=None, *, form=None, key=None):
        url, headers = f"/api/v1/{path}", {"Idempotency-Key": key} if key else {}
        if form:
            return self.client.post(url, form, headers=headers)
        text = body if isinstance(body, str | bytes) else "" if body is None else json.dumps(body, default=str)
        return self.client.generic(method, url, text, "application/json", headers=headers)

    def ok(self, *args, **kwargs):
        response = self(*args, **kwargs)
        assert response.status_code in (200, 201), response.content
        return response.json()


def program_of(user, now, read_only=False, **terms):
    return Program(user and issue_token(user, now, name="Test", read_only=read_only, **terms))


def fault(response):
    first = response.json()["errors"][0]
    assert set(first) == {"code", "message", "field", "rule"}
    return response.status_code, first["field"]
