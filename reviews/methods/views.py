"""A text's back-test and its numerical example, for a revision or, within its own company, the draft."""

from functools import cached_property
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponseBase

from fcp.pages.downloads import attachment
from fcp.pages.forms import DayField, Form
from fcp.pages.lists import csv_download
from reviews.methods import backtest
from reviews.methods.example import Example, worked_examples
from reviews.methods.workbook import workbook
from reviews.policies.content import Content, FiledUnit
from reviews.policies.eligibility import with_current_units
from reviews.policies.views import AboutPolicy
from units.registry.models import fuel_name


class AboutText(AboutPolicy):
    @property
    def of_draft(self) -> bool:
        return "draft" in self.request.GET or self.revision is None

    @cached_property
    def content(self) -> Content:
        if self.revision and not self.of_draft:
            return self.revision.content
        if self.draft is None:
            raise Http404
        return with_current_units(self.draft.content, self.policy.seller_id, self.today)


class BacktestForm(Form):
    pair = forms.ChoiceField(label="Unit and fuel")
    first = DayField(label="From")
    last = DayField(label="To")

    def __init__(self, *args: Any, pairs: list[tuple[FiledUnit, str]], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.pairs = {f"{unit.id}-{fuel}": (unit, fuel) for unit, fuel in pairs}
        choices = [(key, f"{unit.name}, {fuel_name(fuel)}") for key, (unit, fuel) in self.pairs.items()]
        self.fields["pair"].choices = choices  # type: ignore[attr-defined]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.errors and not 0 <= (data["last"] - data["first"]).days < backtest.MOST_DAYS:
            self.add_error("last", f"Give a day on or after the first, and within {backtest.MOST_YEARS} years of it.")
        return data


class BacktestPage(AboutText):
    title = "Back-test"
    template_name = "methods/backtest_page.html"

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        pairs = backtest.testable(self.content)
        if not pairs:
            return self.show()
        first, last = backtest.last_twelve_months(self.today)
        usual = {"pair": f"{pairs[0][0].id}-{pairs[0][1]}", "first": first, "last": last}
        form = BacktestForm({name: request.GET.get(name) or value for name, value in usual.items()}, pairs=pairs)
        if not form.is_valid():
            return self.show(form=form)
        chosen = form.cleaned_data
        unit, fuel = form.pairs[chosen["pair"]]
        result = backtest.backtest(
            self.user, self.policy, self.content, unit, fuel, chosen["first"], chosen["last"], self.today
        )
        if request.GET.get("format") == "csv":
            return self.download(result)
        if "brief" in request.GET:  # the policy's page fetches this, so as not to wait for it
            which = "draft=1" if self.of_draft or not self.revision else f"revision={self.revision.number}"
            self.template_name = "methods/backtest.html"
            return self.show(backtest=result, brief=True, policy=self.policy, which=which)
        return self.show(form=form, backtest=result)

    def download(self, result: backtest.Backtest) -> HttpResponseBase:
        lines = result.lines
        header = ["Operating Day", *(f"{line.label} ($/MMBtu)" for line in lines), "Unpriced because"]
        rows = (
            [
                day,
                *(line.costs.get(day) for line in lines),
                " ".join(f"{line.label}: {line.days[day]}" for line in lines if day not in line.costs),
            ]
            for day in lines[0].days
        )
        return csv_download(f"{self.policy.number} back-test {result.unit.code} {result.fuel}", header, rows)


class ExampleWorkbook(AboutText):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        if self.revision and not self.of_draft:
            examples = [Example.model_validate(stored) for stored in self.revision.examples]
        else:
            examples = worked_examples(self.content)[0]
        for example in examples:
            if example.fuel == kwargs["fuel"]:
                return attachment(f"{self.policy.number}-example-{example.fuel}.xlsx", workbook(example))
        raise Http404
