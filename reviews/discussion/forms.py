from typing import Any

from django import forms

from fcp.accounts.models import User
from fcp.pages.forms import FilesField, Form, ProseField
from reviews.discussion import audiences
from reviews.discussion.actions import sections
from reviews.discussion.models import Audience, Comment
from reviews.policies.models import Policy


def _request_field() -> forms.Field:
    help_text = "The seller must be among its readers, and is asked to answer. It moves no clock."
    return forms.BooleanField(label="This is a request for change", required=False, help_text=help_text)


class AnswerForm(Form):
    text = ProseField(label="Answer", rows=5, help_text="What you changed, or why you did not.")
    files = FilesField(label="Files", required=False)  # type: ignore[assignment]


class CommentForm(AnswerForm):
    text = ProseField(label="Comment", rows=5)
    field_order = ["section", "text", "files", "audience"]

    def __init__(self, *args: Any, user: User, policy: Policy, parent: Comment | None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        offered, readers = audiences.open_to(user, policy, parent), audiences.Readers(policy)
        if not parent:
            about = [("", "All of it"), *((heading, heading) for heading in sections(policy))]
            self.fields["section"] = forms.ChoiceField(label="About", choices=about, required=False)
        self.fields["audience"] = forms.ChoiceField(
            label="Who will read it",
            choices=[(audience.value, readers.named(audience, user.organisation)) for audience in offered],
            initial=Audience.OWN.value,
            widget=forms.RadioSelect,
            help_text="Their compliance staff can read it too. The readers cannot be changed afterwards.",
        )
        if user.sees_market and policy.under_review and Audience.ALL in offered:
            self.fields["is_request"] = _request_field()
        self.order_fields(self.field_order)


class EditForm(Form):
    text = ProseField(label="Comment", rows=5)

    def __init__(self, *args: Any, comment: Comment, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        reaches_seller = comment.audience == Audience.ALL and comment.by.sees_market
        if reaches_seller and comment.policy.under_review and not comment.is_request:
            self.fields["is_request"] = _request_field()
