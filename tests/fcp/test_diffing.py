from fcp.diffing import WordMatcher


def test_repetitive_text_is_matched_in_part_and_the_rest_is_replaced():
    steps = WordMatcher(None, ["a"] * 1000, ["a", "b"] * 500, autojunk=False).get_opcodes()
    assert steps[0] == ("equal", 0, 1, 0, 1)
    assert len(steps) < 20
    verb, _, old_end, _, new_end = steps[-1]
    assert (verb, old_end, new_end) == ("replace", 1000, 1000)
