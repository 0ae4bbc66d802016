"""Django finds the app's models here; each is defined with its feature."""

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
    "Policy",
    "Rebuttal",
    "ReviewClock",
    "Revision",
    "Ruling",
    "Scope",
    "Term",
]
