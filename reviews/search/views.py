from typing import Any

from django import forms
from django.core.paginator import Paginator

from fcp.pages.forms import Form
from fcp.pages.lists import PAGE_SIZE
from fcp.pages.views import Page
from reviews.search.finding import kinds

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
        found = []
        for kind in kinds(self.user, typed) if typed else ():
            if only in (None, kind.key):
                page = Paginator(kind.rows, PAGE_SIZE if only else FIRST_FEW).get_page(self.request.GET.get("page"))
                found += [(kind, page, kind.hits(page))] if page.paginator.count else []
        return {"form": form, "typed": typed, "only": only, "found": found}
