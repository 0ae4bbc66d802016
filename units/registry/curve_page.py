"""The page that takes test points from typing or upload, through their fit, to the unit's curve."""

from decimal import Decimal
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse, HttpResponseBase

from fcp.accounts.models import User
from fcp.pages import charts
from fcp.pages.forms import Form
from fcp.pages.views import ActionPage
from fcp.refusal import Refusal
from fcp.tabular import limits
from fcp.tabular.errors import TableError
from units.costs.working import rounded
from units.registry import actions
from units.registry.fitting import SHOWN_PLACES, Fit, fit
from units.registry.heat_points import PointsFile, as_typed, read_points, typed_points
from units.registry.views import AboutUnit

MOST_CHARACTERS = 100_000
LINE_SEGMENTS = 40


class CurveForm(Form):
    """Valid once there is a fit, or an uploaded fleet to choose from."""

    points = forms.CharField(
        label="Test points",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 8}),
        help_text="One on each line: MW, then MMBtu/h, such as 50, 612.5. You can paste them from a spreadsheet.",
    )
    file = forms.FileField(
        label="Or upload a table",
        required=False,
        help_text=(
            "CSV or Excel, with a column headed MW and one headed MMBtu/h or Btu/kWh (an average heat rate). "
            "The RTS-GMLC generator table also works. A file replaces what is typed."
        ),
    )
    fit: Fit | None = None
    uploaded: PointsFile | None = None

    def clean(self) -> dict[str, Any]:
        upload, text = self.cleaned_data.get("file"), self.cleaned_data.get("points", "")
        if self.errors:
            return self.cleaned_data
        try:
            if upload:
                self._take(upload.name, read_points(upload.read(limits.FILE_BYTES + 1)))
            elif not text.strip():
                self.add_error("points", "Type the test points, or upload a table of them.")
            elif len(text) > MOST_CHARACTERS:
                self.add_error("points", f"That is more than {MOST_CHARACTERS:,} characters. Keep only the points.")
            else:
                self.fit = fit(typed_points(text))
        except (TableError, Refusal) as error:
            self.add_error("file" if upload else "points", str(error))
        return self.cleaned_data

    def _take(self, filename: str, found: PointsFile) -> None:
        self.uploaded = found
        if len(found.generators) == 1:
            ((name, points),) = found.generators.items()
            self.fit = fit(points)
            # A browser does not send a file twice, so its points go on as text.
            self.data = {**dict(self.data.items()), "points": as_typed(points, name or filename)}

    def generators(self) -> list[tuple[str, str]]:
        """Each one's name, and its points as text."""
        found = self.uploaded.generators if self.uploaded and not self.fit else {}
        return [(name, as_typed(points, name)) for name, points in found.items()]


class FitCurve(AboutUnit, ActionPage):
    title = "Fit a heat input curve"
    lead = "You will see the curve, and how well it fits, before anything is saved."
    template_name = "units/curve.html"
    done = "Heat input curve saved."

    def allows(self, user: User) -> bool:
        return user.files_for(self.unit.seller_id)

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        if "save" in request.POST:
            return super().post(request, **kwargs)
        return self.show(form=self.make_form(request.POST))

    def make_form(self, data: Any) -> Form:
        self.form = CurveForm(data, self.request.FILES or None)
        return self.form

    def show(self, **extra: Any) -> HttpResponse:
        self.form.is_valid()
        if found := self.form.fit:
            cautions = found.cautions(self.unit.current.min_mw, self.unit.current.max_mw)
            extra |= {"fit": found, "chart": _chart(found), "cautions": cautions, "shown": _name_of(found)}
        return super().show(**extra)

    def perform(self, data: dict[str, Any]) -> None:
        found = self.form.fit
        if not found or _name_of(found) != self.request.POST.get("shown"):
            raise Refusal("The points have changed since they were fitted. Check the new fit, then save it.")
        actions.save_fitted_curve(self.user, self.now, self.unit, found.points)


def _name_of(found: Fit) -> str:
    """Names the curve that was shown, so that no other is saved."""
    return " ".join(f"{value:f}" for value in found.stored.values())


def _chart(found: Fit) -> dict[str, Any]:
    low, high = found.points[0].mw, found.points[-1].mw
    if low == high:
        low = Decimal(0)
    outputs = {rounded(low + (high - low) * n / LINE_SEGMENTS, SHOWN_PLACES) for n in range(LINE_SEGMENTS + 1)}
    line = {mw: rounded(found.at(mw), SHOWN_PLACES) for mw in outputs | {point.mw for point in found.points}}
    return charts.fitted("Heat input by output", "MMBtu/h", found.points, line)
