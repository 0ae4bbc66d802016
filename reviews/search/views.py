from typing import Any

from django import forms

from fcp.pages.forms import Form
from fcp.pages.lists import PAGE_SIZE
from fcp.pages.views import Page
from reviews.search.finding import Kind, hits, matching_ids

FIRST_FEW = 5


class SearchForm(Form):
    q = forms.CharField(
        label="Words, a unit ID or a policy number",
        max_length=200,
        required=False,
        help_text='Put a phrase in "quotes", or a minus before a word to leave it out.',
    )


class Search(Page):
    title = "Search"
    template_name = "search/search.html"

    def context(self) -> dict[str, Any]:
        form, only = SearchForm(self.request.GET), self.request.GET.get("in")
        typed = form.cleaned_data["q"] if form.is_valid() else ""
        asked = self.request.GET.get("page", "")
        page, size = int(asked[:6]) if only and asked.isdecimal() else 1, PAGE_SIZE if only else FIRST_FEW
        found = []
        for kind in Kind if typed else ():
            # One more than is shown tells whether there are more. Counting them all would read them all.
            if only in (None, kind) and (
                ids := matching_ids(self.user, kind, typed, max(page - 1, 0) * size, size + 1)
            ):
                found.append((kind, hits(self.user, kind, typed, ids[:size]), len(ids) > size))
        return {"form": form, "typed": typed, "only": only, "page": page, "found": found}
