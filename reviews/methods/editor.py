"""The guided form's steps for a computed method."""

from typing import Any

from django.http import HttpRequest
from django.utils.text import slugify

from reviews.methods import forms
from reviews.methods.backtest import usual_backtest
from reviews.methods.example import worked_examples
from reviews.methods.method import SourceKind
from reviews.policies.checklist import EXAMPLE_STEP, method_step
from reviews.policies.editor import FuelStep, TextStep
from units.prices.models import Series


class MethodStep(FuelStep):
    template_name = "methods/step_method.html"
    form_class = forms.MethodForm

    def setup(self, request: HttpRequest, *args: Any, **kwargs: Any) -> None:
        super().setup(request, *args, **kwargs)
        self.step, self.title = method_step(kwargs["fuel"]), f"{self.title}: the method"

    def form_arguments(self) -> dict[str, Any]:
        series = list(Series.objects.visible_to(self.user))
        return {"content": self.content, "fuel": self.kwargs["fuel"], "series": series}

    def context(self) -> dict[str, Any]:
        return super().context() | {"kinds": list(SourceKind)}

    def next_url(self) -> str:
        match self.request.POST.get("order", "").split():
            case ["add", _, _, key] | ["move", key, _]:
                # The query makes it a new address, so that the browser loads the page and does not just scroll.
                return f"{self.request.path}?at={slugify(key)}#field-{slugify(key)}"
            case ["remove", _]:
                return self.request.path
        return super().next_url()


class ExampleStep(TextStep):
    title = "Example and back-test"
    step = EXAMPLE_STEP
    template_name = "methods/step_example.html"
    form_class = forms.ExampleForm

    def form_arguments(self) -> dict[str, Any]:
        return {"content": self.content}

    def context(self) -> dict[str, Any]:
        examples, problems = worked_examples(self.content)
        backtest = usual_backtest(self.user, self.policy, self.content, self.today)
        return super().context() | {
            "examples": examples,
            "problems": problems,
            "backtest": backtest,
            "which": "draft=1",
        }
