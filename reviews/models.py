"""Django finds the app's models here; each is defined with its feature."""

from reviews.checks.models import CheckedOffer, OfferCheck
from reviews.evidence.models import Answer, Disclosure, Evidence, EvidenceRequest
from reviews.expiry.models import (
    Confirmation,
    DateChange,
    ExpirationNotice,
    ImmediateExpiry,
    MakeWhole,
    Rebuttal,
    Ruling,
)
from reviews.findings.models import Finding
from reviews.monthly.models import FuelReview, FuelReviewClock
from reviews.policies.models import Coverage, Decision, Determination, Draft, Policy, ReviewClock, Revision, Scope, Term
from reviews.requests.models import Awaited, UpdateRequest

__all__ = [
    "Answer",
    "Awaited",
    "CheckedOffer",
    "Confirmation",
    "Coverage",
    "DateChange",
    "Decision",
    "Determination",
    "Disclosure",
    "Draft",
    "Evidence",
    "EvidenceRequest",
    "ExpirationNotice",
    "Finding",
    "FuelReview",
    "FuelReviewClock",
    "ImmediateExpiry",
    "MakeWhole",
    "OfferCheck",
    "Policy",
    "Rebuttal",
    "ReviewClock",
    "Revision",
    "Ruling",
    "Scope",
    "Term",
    "UpdateRequest",
]
