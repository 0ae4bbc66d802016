"""PostgreSQL full-text search. An index and a query must use the very same expression, so both come from here."""

import re

from django.contrib.postgres.indexes import GinIndex
from django.contrib.postgres.search import SearchQuery, SearchVector

PROSE, NAMES = "english", "simple"  # names keep their stop words and endings


def vector(config: str, *fields: str) -> SearchVector:
    return SearchVector(*fields, config=config)


def index(name: str, config: str, *fields: str) -> GinIndex:
    return GinIndex(vector(config, *fields), name=name)


def query(config: str, typed: str) -> SearchQuery:
    """Quotes, "or" and a minus work as in a web search. Plain words also match as the beginnings of words."""
    wanted = SearchQuery(typed, config=config, search_type="websearch")
    if (terms := re.findall(r"[^\W_]+", typed)) and not re.search(r'"|(^|\s)-', typed):
        wanted |= SearchQuery(" & ".join(f"{term}:*" for term in terms), config=config, search_type="raw")
    return wanted
