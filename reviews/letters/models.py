import hashlib
import json

from django.db import models
from django.utils.text import slugify

from fcp.immutable import append_only
from fcp.pdf import rendering as pdf
from reviews.policies.models import OfPolicyQuerySet, Policy


class Letter(models.Model):
    """PJM's written notice of a decision (§2.2.1.1, §2.2.1.2(c)). Its words are fixed when it is issued."""

    policy = models.ForeignKey(Policy, models.PROTECT, related_name="letters")
    title = models.CharField(max_length=200)
    day = models.DateField()
    frozen = models.TextField()  # JSON: all that the PDF says. The log holds its SHA-256.

    objects = OfPolicyQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        triggers = append_only()

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.frozen.encode()).hexdigest()

    @property
    def file_stem(self) -> str:
        return f"{Policy(pk=self.policy_id).number}-{slugify(self.title)}-{self.day}"

    def as_pdf(self) -> bytes:
        said = json.loads(self.frozen)
        blocks = [pdf.pairs(said["facts"]), *map(pdf.paragraph, said["paragraphs"])]
        return pdf.render(said["title"], said["date"], said["footer"], blocks)
