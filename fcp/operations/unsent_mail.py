"""What the outbox still holds. A subject can be another organisation's secret, so none is loaded."""

from collections.abc import Sequence
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet

from fcp.accounts.models import User
from fcp.notices.models import Mail
from fcp.pages.lists import ListPage


class MailTable(tables.Table):
    address = tables.Column(accessor="user__email", verbose_name="To")
    attempts = tables.Column()
    send_at = tables.DateTimeColumn(verbose_name="Next try")
    error = tables.Column(verbose_name="Last error", attrs={"td": {"class": "small text-break"}})


class MailFilter(django_filters.FilterSet):
    address = django_filters.CharFilter("user__email", "icontains", label="Address")


class UnsentMail(ListPage):
    title = "Unsent mail"
    lead = "Each message is tried again, at least hourly, until the mail server takes it. The inbox has every notice."
    table_class = MailTable
    filter_class = MailFilter
    empty = "No mail has failed."
    export_header = ("To", "Attempts", "Next try (ET)", "Last error")

    def allows(self, user: User) -> bool:
        return user.administers_market

    def rows(self) -> QuerySet[Any]:
        # Mail that has not been tried yet would only show who is at work just now.
        failed = Mail.objects.filter(sent_at=None, attempts__gt=0)
        return failed.select_related("user").defer("subject", "body").order_by("-attempts")

    def export_row(self, row: Mail) -> Sequence[object]:
        return (row.user.email, row.attempts, row.send_at, row.error)
