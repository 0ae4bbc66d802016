"""Django finds the app's models here; each is defined with its feature."""

from fcp.accounts.models import AgentInvitation, Membership, Organisation, User
from fcp.api.models import Reply, Token
from fcp.audit.models import Entry, Verification
from fcp.calendar.models import HolidayEdit
from fcp.deadlines.models import Deadline, Sweep
from fcp.documents.models import Document
from fcp.imports.models import Import
from fcp.notices.models import DigestItem, Mail, Notice, Unread
from fcp.pages.models import Receipt
from fcp.security.models import Tally

__all__ = [
    "AgentInvitation",
    "Deadline",
    "DigestItem",
    "Document",
    "Entry",
    "HolidayEdit",
    "Import",
    "Mail",
    "Membership",
    "Notice",
    "Organisation",
    "Receipt",
    "Reply",
    "Sweep",
    "Tally",
    "Token",
    "Unread",
    "User",
    "Verification",
]
