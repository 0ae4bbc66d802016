"""Django finds the app's models here; each is defined with its feature."""

from reviews.agenda.models import Feed
from reviews.assignment.models import Assignment
from reviews.checks.models import CheckedOffer, OfferCheck
from reviews.coediting.models import OpenPage
from reviews.discussion.models import Comment, EarlierText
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
from reviews.filings.models import EmissionsClock, Filing
from reviews.findings.models import Finding, FindingResponse
from reviews.home.models import Overview
from reviews.letters.models import Letter
from reviews.monthly.models import FuelReview, FuelReviewClock
from reviews.policies.models import Coverage, Decision, Determination, Draft, Policy, ReviewClock, Revision, Scope, Term
from reviews.requests.models import Awaited, UpdateRequest

__all__ = [
    "Answer",
    "Assignment",
    "Awaited",
    "CheckedOffer",
    "Comment",
    "Confirmation",
    "Coverage",
    "DateChange",
    "Decision",
    "Determination",
    "Disclosure",
    "Draft",
    "EarlierText",
    "EmissionsClock",
    "Evidence",
    "EvidenceRequest",
    "ExpirationNotice",
    "Feed",
    "Filing",
    "Finding",
    "FindingResponse",
    "FuelReview",
    "FuelReviewClock",
    "ImmediateExpiry",
    "Letter",
    "MakeWhole",
    "OfferCheck",
    "OpenPage",
    "Overview",
    "Policy",
    "Rebuttal",
    "ReviewClock",
    "Revision",
    "Ruling",
    "Scope",
    "Term",
    "UpdateRequest",
]
