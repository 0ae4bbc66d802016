"""Django finds the app's models here; each is defined with its feature."""

from fcp.accounts.models import Organisation, User
from fcp.audit.models import Entry
from fcp.calendar.models import HolidayEdit
from fcp.deadlines.models import Deadline, Sweep
from fcp.documents.models import Document
from fcp.notices.models import Mail, Notice, Unread
from fcp.pages.models import Receipt

__all__ = [
    "Deadline",
    "Document",
    "Entry",
    "HolidayEdit",
    "Mail",
    "Notice",
    "Organisation",
    "Receipt",
    "Sweep",
    "Unread",
    "User",
]
