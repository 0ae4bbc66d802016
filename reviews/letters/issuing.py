from django.core.files.base import ContentFile
from django.utils.text import slugify

from fcp import words
from fcp.acts import Act
from fcp.documents.storing import store
from fcp.pdf import rendering as pdf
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
    blocks = [
        pdf.pairs(fact for fact in facts if fact[1]),
        *map(pdf.paragraph, filter(None, body.split("\n"))),
        pdf.paragraph(f"Issued by {act.actor}, for {act.actor.organisation}, at {words.cell(act.at)}."),
    ]
    rendered = pdf.render(
        title, words.day(act.day), f"{policy.number}. Sections (§) are those of PJM Manual 15.", blocks
    )
    name = f"{policy.number}-{slugify(title)}-{act.day}.pdf"
    return Letter.objects.create(policy=policy, title=title, document=store(act, ContentFile(rendered, name)))
