"""The two kinds of page: one that shows something, and one that carries out an action."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, TypeVar, cast

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.views import View

from fcp import clock
from fcp.accounts.models import User
from fcp.audit.chain import digest
from fcp.pages import rescue
from fcp.pages.forms import Form
from fcp.pages.models import Receipt
from fcp.refusal import Refusal
from fcp.sql.running import run

Row = TypeVar("Row")
FIRST_RECEIPT = "INSERT INTO fcp_receipt (key, location) VALUES (%s, %s) ON CONFLICT DO NOTHING RETURNING key"


class Page(View):
    title = ""
    lead = ""
    template_name = ""

    def allows(self, user: User) -> bool:
        """Whether the page is for this kind of user. What they may see on it is `visible_to`'s to say."""
        return True

    def subject(self) -> object:
        """What the page is about, shown above its title."""
        return None

    def back(self) -> str:
        return ""

    def context(self) -> dict[str, Any]:
        return {}

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        self.user = cast(User, request.user)
        self.now = clock.now()
        self.today = clock.day_of(self.now)
        if not self.allows(self.user):
            raise PermissionDenied
        return super().dispatch(request, *args, **kwargs)

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return self.show()

    def show(self, **extra: Any) -> HttpResponse:
        return render(self.request, self.template_name, {"view": self, **self.context(), **extra})


class ActionPage(Page):
    """A form in front of an action. A refusal comes back on the form, with all that was typed."""

    template_name = "pages/action.html"
    form_class: type[Form] = Form
    consequence = ""
    button = "Save"
    done = ""
    grave = False

    def initial(self) -> dict[str, Any]:
        return {}

    def form_arguments(self) -> dict[str, Any]:
        return {}

    def perform(self, data: dict[str, Any]) -> str | None:
        """Call the action. Returns where to go next, if not back."""
        raise NotImplementedError

    @cached_property
    def ticket(self) -> str:
        return rescue.ticket_for(self.user)

    def make_form(self, data: QueryDict | None) -> Form:
        files = None if data is None else self.request.FILES
        return self.form_class(data, files, initial=self.initial(), **self.form_arguments())

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return self.show(form=self.make_form(rescue.recover_typed(request, self.user)))

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        key, form = self._receipt_key(), self.make_form(request.POST)
        if form.is_valid():
            try:
                return redirect(self._perform_once(key, form.cleaned_data))
            except Refusal as refusal:
                form.refuse(refusal)
        elif repeat := Receipt.objects.filter(key=key).first():  # its first success may be what made it invalid
            return redirect(repeat.location)
        return self.show(form=form)

    def _perform_once(self, key: str, data: dict[str, Any]) -> str:
        with transaction.atomic():
            # A simultaneous twin waits here on the key, and then finds the receipt.
            if not run(FIRST_RECEIPT, [key, back := self.back()]):
                return Receipt.objects.get(key=key).location
            if (location := self.perform(data) or self.back()) != back:
                Receipt.objects.filter(key=key).update(location=location)
        if self.done:
            messages.success(self.request, self.done)
        return location

    def _receipt_key(self) -> str:
        posted, files = self.request.POST, self.request.FILES
        uploads = [[upload.name, upload.size] for name in files for upload in files.getlist(name)]
        ticket = posted.get(rescue.TICKET) or self.ticket
        return digest([self.user.pk, self.request.path, ticket, dict(posted.lists()), uploads])


def one_or_404(rows: Sequence[Row]) -> Row:
    if not rows:
        raise Http404
    return rows[0]


class RecordPage(Page):
    """A page about the record that its address names, if the user may see that."""

    model: Any

    @cached_property
    def record(self) -> Any:
        return get_object_or_404(self.model.objects.visible_to(self.user), pk=self.kwargs["pk"])

    def subject(self) -> object:
        return self.record

    def back(self) -> str:
        return self.record.get_absolute_url()
