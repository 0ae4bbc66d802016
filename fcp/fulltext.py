"""PostgreSQL full-text search. An index and a query must use the very same expression, so both come from here."""

import re

from django.contrib.postgres.indexes import GinIndex
from django.contrib.postgres.search import SearchQuery, SearchVector

PROSE, NAMES = "english", "simple"  # names keep their stop words and endings


def vector(config: str, *fields: str) -> SearchVector:
    return SearchVector(*fields, config=config)


def index(name: str, config: str, *fields: str) -> GinIndex:
    return GinIndex(vector(config, *fields), name=name)


def beginnings(typed: str) -> str:
    """Plain words also match as the beginnings of words. This is that query, or blank."""
    plain = not re.search(r'"|(^|\s)-', typed)
    return " & ".join(f"{term}:*" for term in re.findall(r"[^\W_]+", typed)) if plain else ""


def query(config: str, typed: str, beginnings: str) -> SearchQuery:
    """Quotes, "or" and a minus work as in a web search."""
    whole_words = SearchQuery(typed, config=config, search_type="websearch")
    return whole_words | SearchQuery(beginnings, config=config, search_type="raw")
