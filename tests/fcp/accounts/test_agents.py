import re
from types import SimpleNamespace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from fcp.accounts import actions, agents
from fcp.accounts.models import AgentInvitation, Role, User
from fcp.audit.models import Entry
from fcp.notices.models import Mail
from fcp.refusal import Refusal
from reviews.agenda.feed import open_feed
from reviews.checks.models import CheckedOffer, OfferCheck
from reviews.checks.offers import Offered
from reviews.checks.running import work_through
from reviews.policies.models import Policy
from tests.market import PASSWORD
from tests.pages import body, hidden, text
from units.prices.actions import upload_prices
from units.prices.models import PriceUpload

ALDER, BIRCH = "zzalderzz", "zzbirchzz"


@pytest.fixture
def cast(market):
    """Two companies named by markers, each with an administrator, and an agent whose home is the first."""
    alder, birch = (market.seller(name).organisation for name in (ALDER, BIRCH))
    agent = market.user(alder, "agent")
    agents.add_agent(market.pjm, market.now, birch, email=agent.email, role=Role.MEMBER)
    return SimpleNamespace(
        alder=alder,
        birch=birch,
        agent=agent,
        first=market.user(alder, "first", Role.ADMINISTRATOR),
        second=market.user(birch, "second", Role.ADMINISTRATOR),
    )


def switch(client, company, **data):
    return client.post(reverse("company_switch", args=[company.pk]), data)


def main(response):
    """The page below its header, which names all of an agent's companies."""
    return body(response).split("<main")[-1]


def test_an_agent_sees_one_company_at_a_time_and_the_log_names_both(market, cast, visit):
    policies = {name: market.submit(market.unit(seller=name), title=name) for name in (ALDER, BIRCH)}
    client = visit(cast.agent)
    for company, other in [(cast.alder, BIRCH), (cast.birch, ALDER)]:
        switch(client, company)
        for name in ("home", "policies", "units", "log", "inbox"):
            page = main(client.get(reverse(name))) + main(client.get(reverse(name), {"format": "csv"}))
            assert company.name in page and other not in page, name
        missing = client.get(policies[other].get_absolute_url())
        assert missing.status_code == 404 and f"Switch to {other}" in main(missing)
    client.post(reverse("policy_withdraw", args=[policies[BIRCH].pk]))
    entry = Entry.objects.get(action="policy.withdrawn")
    assert (entry.actor_name, entry.actor_organisation) == ("agent user <agent@example.com>", BIRCH)

    assert switch(client, market.pjm.organisation).status_code == 404
    assert switch(client, cast.alder, next="//elsewhere.example/")["Location"] == "/"


def test_the_company_acted_for_is_never_saved(market, cast, visit):
    actions.change_user(
        cast.second,
        market.now,
        cast.agent.acting_for(cast.birch.pk),
        name="agent user",
        role=Role.ADMINISTRATOR,
        is_active=True,
    )
    client = visit(cast.agent)
    switch(client, cast.birch)
    passwords = {"oldpassword": PASSWORD, "password1": "another long one", "password2": "another long one"}
    client.post(reverse("account_change_password"), passwords)
    seated = client.get("/").wsgi_request.user
    seated.refresh_from_db()
    seated.save(update_fields=["organisation", "role"])
    stored = User.objects.get(pk=cast.agent.pk)
    assert (seated.organisation, seated.role) == (cast.birch, Role.ADMINISTRATOR)
    assert (stored.organisation, stored.role) == (cast.alder, Role.MEMBER)
    assert stored.check_password("another long one")


def test_a_form_is_posted_only_as_the_company_that_opened_it(cast, visit):
    client = visit(cast.agent)
    start, unit = (hidden(client.get(reverse(name))) for name in ("policy_new", "unit_add"))
    switch(client, cast.birch)
    assert client.post(reverse("policy_new"), start).status_code == 403
    assert client.post(reverse("unit_add"), unit | {"name": "Typed text"}).status_code == 403
    assert not Policy.objects.exists()
    assert "Typed text" not in body(client.get(reverse("unit_add")))
    switch(client, cast.alder)
    assert "Typed text" in body(client.get(reverse("unit_add")))


def test_an_upload_belongs_to_the_company_acted_for(market, cast):
    file = SimpleUploadedFile("prices.csv", b"Date,Price\n2026-03-02,3.10\n")
    upload_prices(cast.agent.acting_for(cast.birch.pk), market.now, file)
    assert [PriceUpload.objects.visible_to(user).count() for user in (cast.first, cast.second)] == [0, 1]


def test_a_job_runs_as_the_company_that_it_was_started_for(market, cast):
    offers = [Offered(market.unit(seller=name).code, market.today) for name in (ALDER, BIRCH)]
    check = OfferCheck.objects.create(organisation=cast.birch, by=cast.agent, at=market.now)
    work_through(OfferCheck.objects.get(pk=check.pk), offers)
    assert [row.unit.seller for row in CheckedOffer.objects.exclude(unit=None)] == [cast.birch]


def test_notices_and_mail_go_by_company(market, cast, visit):
    policy = market.submit(market.unit(seller=BIRCH, priced=False))
    market.submit(market.unit(seller=ALDER, priced=False))
    mail = Mail.objects.get(user=cast.agent, subject__contains=policy.number)
    assert mail.subject.startswith(f"[{BIRCH}]") and ALDER not in mail.subject + mail.body
    client = visit(cast.agent)
    client.post(reverse("inbox"))
    assert [member.unread_count for member in User.objects.get(pk=cast.agent.pk).companies] == [0, 1]
    offer = client.get(mail.body.split()[-1])
    assert f"That link is for {BIRCH}" in text(offer)
    assert switch(client, cast.birch, **hidden(offer))["Location"] == policy.get_absolute_url()


@pytest.mark.parametrize("leaves", ["alder", "birch"])
def test_a_removed_agent_loses_that_company_at_once_and_keeps_the_other(market, cast, visit, leaves):
    left = getattr(cast, leaves)
    administrator, kept = (cast.first, cast.birch) if left == cast.alder else (cast.second, cast.alder)
    policy = market.submit(market.unit(seller=left.name))
    client = visit(cast.agent)
    switch(client, left)
    visit(administrator).post(reverse("agent_remove", args=[left.pk]), {"email": "Agent@example.com"})
    assert client.get(policy.get_absolute_url()).status_code == 404
    assert [member.organisation for member in User.objects.get(pk=cast.agent.pk).companies] == [kept]
    assert not Mail.objects.filter(user=cast.agent, subject__contains=policy.number).exists()


def test_an_administrator_learns_nothing_of_the_other_company_and_cannot_take_its_agent(market, cast, visit):
    for administrator, other in [(cast.first, cast.birch), (cast.second, cast.alder)]:
        client, own = visit(administrator), administrator.organisation
        change, link = (reverse(name, args=[cast.agent.pk]) for name in ("user_change", "user_link"))
        assert "resets their own password" in text(client.post(link))
        client.post(change, {"name": "Taken", "role": Role.COMPLIANCE})
        for url in (reverse("organisation", args=[own.pk]), change, reverse("log")):
            page = body(client.get(url))
            assert cast.agent.email in page and other.name not in page and "/password/key/" not in page
        outside = [
            reverse(name, args=[other.pk])
            for name in ("organisation", "organisation_invite", "agent_add", "agent_remove")
        ]
        outside += [f"{change}?at={other.pk}", reverse("user_link", args=[market.seller(other.name).pk])]
        assert {client.get(url).status_code for url in outside} == {404}
        assert client.get(reverse("organisations")).status_code == 403
        with pytest.raises(Refusal, match="not yours alone"):
            actions.change_user(
                administrator,
                market.now,
                cast.agent.acting_for(own.pk),
                name="agent user",
                role=Role.MEMBER,
                is_active=False,
            )
    stored = User.objects.get(pk=cast.agent.pk)
    assert (stored.name, stored.is_active, stored.role) == ("agent user", True, Role.COMPLIANCE)
    assert "/password/key/" in body(visit(market.pjm).post(link, follow=True))


@pytest.mark.parametrize("used", [False, True])
def test_a_link_that_an_administrator_saw_opens_no_second_company(market, cast, visit, used):
    details = {"name": "Desk", "email": "desk@example.com", "role": Role.MEMBER}
    page = visit(cast.first).post(reverse("organisation_invite", args=[cast.alder.pk]), details, follow=True)
    link, holder = re.search(r'id="link" value="([^"]+)"', body(page))[1], visit(None)
    if used:
        holder.post(holder.get(link)["Location"], {"password1": PASSWORD, "password2": PASSWORD})
        assert holder.get("/").status_code == 200
    desk = User.objects.get(email="desk@example.com")
    feed = open_feed(desk, market.now)
    agents.add_agent(cast.second, market.now, cast.birch, email=desk.email, role=Role.MEMBER)
    assert not User.objects.get(pk=desk.pk).is_agent
    agents.accept(desk, market.now, AgentInvitation.objects.get())

    assert (holder.get("/").status_code, holder.get(feed).status_code) == (302, 404)
    assert "This link has been used" in text(holder.get(link, follow=True))
    assert not User.objects.get(pk=desk.pk).check_password(PASSWORD)
    assert holder.get(Mail.objects.filter(user=desk).latest("pk").body.split()[-1]).status_code == 302
    assert ALDER not in body(visit(cast.second).get(reverse("log")))


def test_an_invitation_needs_a_sellers_user_to_accept_it(market, cast, visit):
    client, staff = visit(cast.second), market.seller(ALDER)
    for email in (staff.email, market.mmu.email, "nobody@example.com"):
        answer = client.post(
            reverse("agent_add", args=[cast.birch.pk]), {"email": email, "role": Role.MEMBER}, follow=True
        )
        assert "joins on accepting" in text(answer)
    for user, status in [(market.mmu, 404), (staff, 302)]:
        url = reverse("agent_answer", args=[AgentInvitation.objects.get(email=user.email).pk])
        assert visit(user).post(url).status_code == status
    assert [user.email for user in User.objects.serving([cast.birch.pk]) if user.is_agent] == [
        cast.agent.email,
        staff.email,
    ]
    for organisation, user in [(market.mmu.organisation, staff), (cast.birch, market.mmu)]:
        with pytest.raises(Refusal, match="Market Seller"):
            agents.add_agent(market.pjm, market.now, organisation, email=user.email, role=Role.MEMBER)


def test_an_organisation_keeps_an_administrator_and_manages_only_itself(market, cast, visit):
    def step_down(actor, user):
        actions.change_user(actor, market.now, user, name=user.name, role=Role.MEMBER, is_active=True)

    monitor = market.user(market.mmu.organisation, "monitor", Role.ADMINISTRATOR)
    actions.invite(cast.first, market.now, cast.alder, email="typo@example.com", name="Typo", role=Role.ADMINISTRATOR)
    for administrator in (cast.first, monitor, market.pjm):
        with pytest.raises(Refusal, match="at least one active administrator"):
            step_down(administrator, administrator)
    with pytest.raises(Refusal, match="own administrator"):
        step_down(monitor, cast.first)
    assert visit(monitor).get(reverse("organisation", args=[cast.alder.pk])).status_code == 403
    market.user(cast.alder, "successor", Role.ADMINISTRATOR)
    step_down(cast.first, cast.first)
    step_down(market.pjm, cast.second)
    assert {user.role for user in User.objects.filter(pk__in=[cast.first.pk, cast.second.pk])} == {Role.MEMBER}
