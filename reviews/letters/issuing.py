import json

from fcp import words
from fcp.acts import Act
from fcp.sql.writing import insert
from reviews.letters.models import Letter
from reviews.policies.models import Policy
from units.registry.models import fuel_name


def issue_letter(act: Act, policy: Policy, title: str, body: str) -> Letter:
    assert act.actor
    content = policy.revision.content
    facts = [
        ("To", f"{policy.seller}, and the Market Monitoring Unit"),
        (
            policy.get_kind_display() if policy.is_filing else "Policy",
            f"{policy.number}, “{policy.title}”, revision {policy.revision.number}",
        ),
        ("Units", words.listed(f"{unit.name} ({unit.code})" for unit in content.units)),
        ("Fuels", words.listed(map(fuel_name, content.fuels))),
    ]
    said = {
        "title": title,
        "date": words.day(act.day),
        "facts": [fact for fact in facts if fact[1]],
        "paragraphs": [
            *filter(None, body.split("\n")),
            f"Issued by {act.actor}, for {act.actor.organisation}, at {words.cell(act.at)}.",
        ],
        "footer": f"{policy.number}. Sections (§) are those of PJM Manual 15.",
    }
    insert([letter := Letter(policy=policy, title=title, day=act.day, frozen=json.dumps(said, indent=1))])
    return letter
