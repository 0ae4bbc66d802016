"""An agent who serves both companies, and administers the users of the first."""

from datetime import datetime

from fcp.accounts.actions import invite
from fcp.accounts.agents import add_agent
from fcp.accounts.models import Role, User
from reviews.demo.cast import email_of


def hire_agent(users: dict[str, User], now: datetime) -> None:
    pjm, home, further = users["pjm"], users["alder"].organisation, users["birch"].organisation
    agent = invite(pjm, now, home, email=email_of("agent"), name="Filing agent", role=Role.ADMINISTRATOR)
    agent.password = pjm.password
    agent.save()
    add_agent(pjm, now, further, email=agent.email, role=Role.MEMBER)
