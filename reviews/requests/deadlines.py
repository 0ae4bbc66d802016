"""What filings and the calendar do to an awaited filing."""

from typing import Any

from django.dispatch import receiver
from django.urls import reverse

from fcp import words
from fcp.accounts.models import Organisation, Party
from fcp.acts import Act
from fcp.clock import DAY
from fcp.deadlines.settling import deadline
from fcp.notices.outbox import notify_once
from reviews import periods
from reviews.policies.filing import filing_changed
from reviews.policies.models import Policy
from reviews.requests.answering import reconcile
from reviews.requests.events import FILING_AWAITED, announce, item_about
from reviews.requests.models import UpdateRequest


@receiver(filing_changed)
def follow_filing(act: Act, policy: Policy, **kwargs: Any) -> None:
    reconcile(act, policy.seller_id, policy)


@deadline(FILING_AWAITED, rank=45)
def chase(act: Act, seller: Organisation) -> None:
    reconcile(act, seller.pk)
    near = UpdateRequest.objects.open().filter(due_on__lte=act.day + periods.UPDATE_REMINDER_DAYS * DAY)
    reminders, overdue = [], []
    for request in near.filter(seller=seller, missed=False).select_related("seller", "policy").order_by("pk"):
        due = words.day(request.due_on)
        if request.due_on < act.day:
            request.missed = True
            text = f"It was not answered in full by {due}. It stays open, and moves no expiration date."
            announce(act, request, "overdue", "Overdue", text, tell=False)
            overdue.append(item_about(request, "Overdue", text))
        elif not request.reminded and act.actual_day <= request.due_on:
            request.reminded = True
            reminders.append(item_about(request, f"Reminder: file by {due}", request.reason))
        request.save()
    link = reverse("requests")
    notify_once(act, [seller.pk], reminders, f"Reminder: {len(reminders)} filings are due soon", link, routine=True)
    notify_once(
        act, [seller.pk, Party.MMU, Party.PJM], overdue, f"{len(overdue)} filings of {seller} are overdue", link
    )
