"""Reading a policy's discussion, and taking part in it."""

from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from fcp.accounts.models import User
from fcp.documents.storing import download
from fcp.pages.views import ActionPage
from reviews.discussion import actions, forms, queries
from reviews.discussion.audiences import Readers
from reviews.discussion.models import Audience, Comment
from reviews.policies.models import State
from reviews.policies.views import AboutPolicy


class Discussion(AboutPolicy):
    filings_too = True
    title = "Discussion"
    template_name = "discussion/discussion.html"

    def context(self) -> dict[str, Any]:
        threads, section = queries.threads(self.user, self.policy), self.request.GET.get("section", "")
        return {
            "policy": self.policy,
            "section": section,
            "sections": sorted({thread[0].comment.section for thread in threads} - {""}),
            "threads": [thread for thread in threads if section in ("", thread[0].comment.section)],
        }


class AboutComment(AboutPolicy):
    filings_too = True

    @cached_property
    def comment(self) -> Comment:
        comments = Comment.objects.visible_to(self.user).filter(policy=self.policy)
        return get_object_or_404(comments.select_related("by", "organisation"), pk=self.kwargs["comment"])

    def back(self) -> str:
        return self.comment.get_absolute_url()

    def read_by(self, audience: str = "") -> str:
        return Readers(self.policy).named(audience or self.comment.audience, self.comment.organisation)


class CommentFile(AboutComment):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        if document := self.comment.documents.filter(pk=kwargs["document"]).first():
            return download(document)
        raise Http404


class Write(AboutPolicy, ActionPage):
    filings_too = True
    title = "Write a comment"
    form_class = forms.CommentForm
    button = "Post the comment"

    @property
    def consequence(self) -> str:  # type: ignore[override]
        on_draft = self.policy.state == State.DRAFT
        return "A comment on a draft stays within your company, even after you submit." if on_draft else ""

    def allows(self, user: User) -> bool:
        return bool(self.policy) and not user.is_compliance

    def back(self) -> str:
        return reverse("policy_discussion", args=[self.policy.pk])

    def initial(self) -> dict[str, Any]:
        return {"section": self.request.GET.get("section")}

    def form_arguments(self) -> dict[str, Any]:
        return {"user": self.user, "policy": self.policy, "parent": None}

    def perform(self, data: dict[str, Any]) -> str:
        return actions.write_comment(self.user, self.now, self.policy, **data).get_absolute_url()


class Reply(AboutComment, ActionPage):
    title = "Reply"
    template_name = "discussion/reply.html"
    form_class = forms.CommentForm
    button = "Post the reply"

    def allows(self, user: User) -> bool:
        return bool(self.comment) and not user.is_compliance

    def form_arguments(self) -> dict[str, Any]:
        return {"user": self.user, "policy": self.policy, "parent": self.comment}

    def perform(self, data: dict[str, Any]) -> str:
        return actions.write_comment(self.user, self.now, self.policy, parent=self.comment, **data).get_absolute_url()


class Answer(AboutComment, ActionPage):
    title = "Answer the request"
    template_name = "discussion/reply.html"
    form_class = forms.AnswerForm
    button = "Send the answer"
    done = "The request is answered."

    @property
    def consequence(self) -> str:  # type: ignore[override]
        readers = self.read_by(Audience.ALL)
        return (
            f"{readers} will read this at once. The {self.policy.noun} itself changes only when you submit a revision."
        )

    def allows(self, user: User) -> bool:
        return bool(self.comment) and user.is_seller

    def back(self) -> str:
        """The step of the editor that sent the seller here, if one did."""
        step = self.request.GET.get("next", "")
        return step if step.startswith("/") and url_has_allowed_host_and_scheme(step, None) else super().back()

    def perform(self, data: dict[str, Any]) -> None:
        actions.answer_request(self.user, self.now, self.comment, **data)


class Edit(AboutComment, ActionPage):
    title = "Edit the comment"
    form_class = forms.EditForm

    @property
    def consequence(self) -> str:  # type: ignore[override]
        return f"Visible to {self.read_by()}. They can still read the earlier text."

    def allows(self, user: User) -> bool:
        return self.comment.by_id == user.pk and not user.is_compliance

    def initial(self) -> dict[str, Any]:
        return {"text": self.comment.text}

    def form_arguments(self) -> dict[str, Any]:
        return {"comment": self.comment}

    def perform(self, data: dict[str, Any]) -> None:
        actions.edit_comment(self.user, self.now, self.comment, **data)
