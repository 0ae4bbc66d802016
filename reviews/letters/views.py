from collections.abc import Iterator
from html import unescape
from typing import Any

from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404

from fcp import words
from fcp.pages.downloads import attachment
from fcp.pdf import rendering as pdf
from reviews.letters.models import Letter
from reviews.methods.example import Example
from reviews.policies import comparison
from reviews.policies.filing import fingerprint
from reviews.policies.views import AboutPolicy


class LetterFile(AboutPolicy):
    filings_too = True

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        letters = Letter.objects.visible_to(self.user).filter(policy=self.policy)
        letter = get_object_or_404(letters, pk=kwargs["letter"])
        return attachment(f"{letter.file_stem}.pdf", letter.as_pdf())


class PrintedPolicy(AboutPolicy):
    """The approved revision, with its examples, as one PDF."""

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        policy = self.policy
        if not policy.effective_on:
            raise Http404
        subtitle = f"Fuel Cost Policy {policy.number} of {policy.seller}"
        footer = f"{policy.number}, revision {policy.revision.number}. Printed by {self.user}, {words.cell(self.now)}."
        return attachment(f"{policy.number}.pdf", pdf.render(policy.title, subtitle, footer, self.blocks()))

    def blocks(self) -> Iterator[pdf.Block]:
        policy, revision, decision = self.policy, self.policy.revision, self.policy.decision
        how = "Imported" if policy.imported else "Affirmed" if policy.affirms_id else "Approved"
        yield pdf.pairs(
            [
                (how, f"{words.cell(decision.at)}, by {decision.by}"),
                ("Effective", policy.effective_on),
                ("Expires", policy.expires_on),
                ("State when printed", policy.get_state_display()),
                ("The revision's SHA-256", fingerprint(revision)),
            ]
        )
        for heading, lines in comparison.layout(revision):
            yield pdf.heading(heading)
            yield pdf.pairs((f"{line.label} {line.section}", unescape(line.html)) for line in lines)
        for example in map(Example.model_validate, revision.examples):
            yield pdf.heading(f"Numerical example: {example.label.lower()}")
            notes = (tried.note for fuel in example.fuels for tried in fuel.tried)
            yield pdf.paragraph(f"{example.unit}, for Operating Day {words.day(example.day)}. {' '.join(notes)}")
            yield pdf.table(("Step", "Formula", "Value"), [(s.label, s.formula, s.value) for s in example.steps()])
