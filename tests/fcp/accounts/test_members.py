from django.urls import reverse

from fcp.accounts.agents import add_agent
from tests.pages import body, table


def test_an_organisations_users_filter_sort_and_export_with_an_agents_role_there(market, visit):
    alder, agent = market.seller("Alder").organisation, market.seller("Birch")
    add_agent(market.pjm, market.now, alder, email=agent.email, role="compliance")
    client, url = visit(market.pjm), reverse("organisation", args=[alder.pk])
    rows = table(client.get(url, {"format": "csv", "sort": "-email"}))
    assert [(row["E-mail address"], row["Role"], row["Agent"]) for row in rows] == [
        ("birch@example.com", "Compliance", "yes"),
        ("alder@example.com", "Staff", "no"),
    ]
    page = body(client.get(url, {"role_here": "compliance"}))
    assert f"{reverse('user_link', args=[agent.pk])}?at={alder.pk}" in page
    assert "alder@example.com" not in page
