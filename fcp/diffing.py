"""Comparing two texts word by word, in bounded time."""

from difflib import Match, SequenceMatcher

MOST_STEPS = 2_000_000


class WordMatcher(SequenceMatcher[str]):
    """difflib takes cubic time on repetitive text. Once the steps are spent, what is left counts as replaced."""

    a: list[str]
    b2j: dict[str, list[int]]  # each word's places in the second text
    _steps = 0

    def find_longest_match(self, alo: int = 0, ahi: int | None = None, blo: int = 0, bhi: int | None = None) -> Match:
        if self._steps <= MOST_STEPS:
            self._steps += sum(1 + len(self.b2j.get(word, ())) for word in self.a[alo:ahi])
        return Match(alo, blo, 0) if self._steps > MOST_STEPS else super().find_longest_match(alo, ahi, blo, bhi)
