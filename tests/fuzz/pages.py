"""No value in an address or a form makes a page fail. Only `make fuzz` runs this: its market is slow to build."""

import html
import re
from functools import cache
from urllib.parse import quote

from django.db import transaction
from django.urls import reverse

from tests.fuzz import mutating
from tests.fuzz.running import fuzz
from tests.pages import body, hidden
from tests.test_access import ROUTES, built_world, market, world  # noqa: F401

# What pages read without showing a field for it.
UNSHOWN = "page sort format unit year month at revision compare version row queue section next copy fuel day in sheet"
UNSHOWN += " email seen remove goto order do shown more"


def test_pages(world, visit):  # noqa: F811
    clients = {role: visit(user) for role, user in world.users.items()}
    places = [
        (role, name, tuple(getattr(world, key) for key in route.args.split()))
        for name, routes in ROUTES.items()
        for route in routes
        for role in sorted(route.opens_for)[:1] + sorted(route.opens_for)[-1:]
    ]

    @cache
    def form_on(role, name, args):
        response = clients[role].get(reverse(name, args=args))
        page = body(response)
        shown = re.findall(r'<(?:input|select|textarea)[^>]* name="([^"]+)"(?:[^>]* value="([^"]*)")?', page)
        return {field: html.unescape(value) for field, value in shown} | hidden(response), 'method="post"' in page

    def make(chance):
        role, name, args = chance.choice(places)
        fields, takes_posts = form_on(role, name, args)
        odd = {field: mutating.text(chance) for field in chance.sample(UNSHOWN.split(), 6)}
        odd |= {field: mutating.text(chance) for field in fields if chance.random() < 0.2}
        url = reverse(name, args=args)
        if args and chance.random() < 0.15:
            url = quote(url.replace(f"/{args[-1]}", f"/{mutating.text(chance)[:5000]}"))
        if takes_posts and chance.random() < 0.4:
            return role, url, "post", fields | odd
        return role, url, "get", {field: value[:5000] for field, value in odd.items()}

    @transaction.atomic
    def attempt(made):
        role, url, method, values = made
        client = clients[role]
        cookies = {key: morsel.value for key, morsel in client.cookies.items()}
        try:
            response = getattr(client, method)(url, values)
            body(response)
            assert response.status_code < 500 or url == reverse("health")
        finally:
            client.cookies.load(cookies)  # it may have signed out
            transaction.set_rollback(True)

    assert not fuzz("pages", make, attempt, (), times=1, share=0.26)
