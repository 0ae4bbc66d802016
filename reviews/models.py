"""Django finds the app's models here; each is defined with its feature."""

from reviews.checks.models import CheckedOffer, OfferCheck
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

__all__ = [
    "CheckedOffer",
    "Confirmation",
    "Coverage",
    "DateChange",
    "Decision",
    "Determination",
    "Draft",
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
]
