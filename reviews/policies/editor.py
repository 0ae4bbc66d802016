"""The guided form: a draft's steps, from its scope to its submission."""

from functools import cached_property
from typing import Any, cast

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, QueryDict
from django.shortcuts import redirect
from django.urls import reverse

from fcp import words
from fcp.accounts.models import User
from fcp.calendar.models import load_calendar
from fcp.pages.forms import Form
from fcp.pages.views import ActionPage
from fcp.refusal import Refusal
from reviews import periods
from reviews.coediting import merging
from reviews.discussion.queries import open_requests
from reviews.policies import comparison, drafting, filing, forms
from reviews.policies.checklist import EXAMPLE_STEP, SCOPE_STEP, Gap, method_step
from reviews.policies.content import Content, FiledUnit, Reason
from reviews.policies.eligibility import gaps_before_filing, with_current_units
from reviews.policies.models import Policy, State
from reviews.policies.views import AboutPolicy
from units.registry.models import Fuel, Unit


class Start(ActionPage):
    title = "Write a policy"
    template_name = "policies/start.html"
    form_class = forms.StartForm
    button = "Start the draft"

    def allows(self, user: User) -> bool:
        return user.is_seller

    def back(self) -> str:
        return reverse("policies")

    def initial(self) -> dict[str, Any]:
        return {"copy": self.request.GET.get("copy")}

    def form_arguments(self) -> dict[str, Any]:
        return {"policies": Policy.objects.visible_to(self.user)}

    def context(self) -> dict[str, Any]:
        return {"has_units": Unit.objects.fileable_by(self.user.organisation_id, self.today).exists()}

    def perform(self, data: dict[str, Any]) -> str:
        content, wanted = Content(), self.request.GET.get("unit", "")
        if wanted.isdecimal() and (
            unit := Unit.objects.fileable_by(self.user.organisation_id, self.today).filter(pk=wanted[:18]).first()
        ):
            reason = Reason.NEW_RESOURCE.value
            content = Content(title=unit.name, reason=reason, units=[FiledUnit(id=unit.pk)], fuels=unit.current.fuels)
        return reverse(
            "policy_edit", args=[drafting.start_draft(self.user, self.now, content, copy_of=data["copy"]).pk]
        )


class Step(AboutPolicy, ActionPage):
    step = ""

    def allows(self, user: User) -> bool:
        return user.files_for(self.policy.seller_id)

    @cached_property
    def content(self) -> Content:
        # With no draft, a late post still gets its form back, under the action's refusal.
        return with_current_units((self.draft or self.policy.revision).content, self.policy.seller_id, self.today)

    @cached_property
    def gaps(self) -> list[Gap]:
        return gaps_before_filing(self.policy, self.content, self.today)

    def steps(self, content: Content) -> dict[str, tuple[str, str]]:
        pk = self.policy.pk
        steps = {SCOPE_STEP: ("Units and reason", reverse("policy_edit", args=[pk]))}
        for fuel in content.fuels:
            steps[fuel] = (Fuel(fuel).label, reverse("policy_fuel", args=[pk, fuel]))
            if fuel in content.computed_fuels:
                steps[method_step(fuel)] = (f"{Fuel(fuel).label} method", reverse("policy_method", args=[pk, fuel]))
        if content.computed_fuels:
            steps[EXAMPLE_STEP] = ("Example and back-test", reverse("policy_example", args=[pk]))
        return steps | {
            "files": ("Files", reverse("policy_files", args=[pk])),
            "submit": ("Check and submit", reverse("policy_submit", args=[pk])),
        }

    def next_url(self) -> str:
        steps = self.steps(drafting.draft_of(self.policy).content)
        keys = list(steps)
        following = keys[keys.index(self.step) + 1] if self.step in keys[:-1] else "submit"
        return steps.get(self.request.POST.get("goto", ""), steps[following])[1]

    def context(self) -> dict[str, Any]:
        steps = self.steps(self.content)
        return {
            "policy": self.policy,
            "steps": [
                {"key": key, "label": label, "url": url, "open": sum(gap.step == key for gap in self.gaps)}
                for key, (label, url) in steps.items()
            ],
            "requests": open_requests(self.user).filter(policy=self.policy).prefetch_related("documents"),
            "gaps": self.gaps,
            "gap_links": [(gap, f"{steps[gap.step][1]}#field-{gap.field}") for gap in self.gaps],
        }

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return super().get(request, **kwargs) if self.draft else redirect(self.policy)


class TextStep(Step):
    """Saves whatever is valid, so that one bad field loses nothing else. Saving twice is harmless."""

    form: forms.StepForm | None = None
    merge: merging.Merge | None = None

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        refusal = None
        try:
            drafting.edit_draft(self.user, self.now, self.policy, self.edit)
        except Refusal as error:
            refusal = error
        form = self.form or self.posted_form()
        if refusal:
            form.refuse(refusal)
        clashes = self.merge.clashes if self.merge else []
        if request.headers.get("X-Autosave"):
            return HttpResponse(status=409 if clashes else 422 if form.errors else 204)
        if not form.errors:
            return redirect(self.next_url())
        if self.merge:
            self.merge.refresh_page(saved=refusal is None)
        return self.show(form=form, clashes=clashes)

    def posted_form(self) -> forms.StepForm:
        form = cast(forms.StepForm, self.make_form(self.request.POST))
        form.full_clean()
        return form

    def edit(self, content: Content) -> Content:
        """Runs under the lock, so the form is compared with the draft as it is at the moment of saving."""
        self.content = with_current_units(content, self.policy.seller_id, self.today)
        self.form = self.posted_form()
        if merging.BASELINE in self.request.POST:
            self.merge = merging.Merge(self.form, drafting.draft_of(self.policy), self.user)
        return self.form.apply(content)

    def show(self, **extra: Any) -> HttpResponse:
        return super().show(baseline=merging.hidden_fields(extra["form"]), **extra)


class ScopeStep(TextStep):
    title = "Units and reason"
    step = SCOPE_STEP
    template_name = "policies/step_scope.html"
    form_class = forms.ScopeForm

    def initial(self) -> dict[str, Any]:
        return dict(self.content) | {"units": [unit.id for unit in self.content.units]}

    def form_arguments(self) -> dict[str, Any]:
        units = list(Unit.objects.fileable_by(self.user.organisation_id, self.today).select_related("latest"))
        return {"units": units, "reason_fixed": self.policy.state != State.DRAFT}


class FuelStep(TextStep):
    template_name = "policies/step_fuel.html"
    form_class: type[Form] = forms.FuelForm

    def setup(self, request: HttpRequest, *args: Any, **kwargs: Any) -> None:
        super().setup(request, *args, **kwargs)
        if kwargs["fuel"] not in Fuel.values:
            raise Http404
        self.step, self.title = kwargs["fuel"], Fuel(kwargs["fuel"]).label

    def initial(self) -> dict[str, Any]:
        return {"mode": "computed"} | self.content.answers.get(self.step, {})

    def form_arguments(self) -> dict[str, Any]:
        return {"fuel": self.step}


class FilesStep(Step):
    title = "Files"
    step = "files"
    template_name = "policies/step_files.html"
    form_class = forms.FilesForm

    def perform(self, data: dict[str, Any]) -> str:
        drafting.attach_files(self.user, self.now, self.policy, data["files"])
        if (remove := self.request.POST.get("remove", "")).isdecimal():
            drafting.detach_file(self.user, self.now, self.policy, int(remove[:18]))
            return self.request.path
        return self.next_url()


class SubmitStep(Step):
    title = "Check and submit"
    step = "submit"
    template_name = "policies/step_submit.html"
    form_class = forms.SubmitForm

    def make_form(self, data: QueryDict | None) -> Form:
        form = super().make_form(data)
        if not self.gaps:
            del form.fields["accept_gaps"]
        return form

    def context(self) -> dict[str, Any]:
        mmu_due = load_calendar().add(self.today, periods.MMU_REVIEW_DAYS)
        consequence = (
            f"The text and files are frozen as the next revision, and each open clock gains {periods.REVISION_DAYS} "
            "Business Days (§2.2.1.1)."
            if self.policy.latest
            else (
                "The text and files are frozen as revision 1, and the MMU and PJM can read them. "
                f"The MMU will be due by {words.day(mmu_due)}."
            )
        )
        return super().context() | {
            "blocked": any(gap.blocks for gap in self.gaps),
            "consequence": consequence,
            "baseline": {"seen": drafting.version_of(self.draft)} if self.draft else {},
            "groups": comparison.layout(self.draft, self.policy.latest) if self.draft else [],
        }

    def perform(self, data: dict[str, Any]) -> None:
        file = filing.submit if self.policy.state == State.DRAFT else filing.revise
        file(self.user, self.now, self.policy, seen=self.request.POST.get("seen", ""), **data)
        messages.success(self.request, f"Revision {self.policy.revision.number} is submitted.")
