"""Where an output departs from its reference, and which errors two outputs share."""

from collections import Counter
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

# RapidFuzz trims a shared prefix and suffix first, so how it breaks a tie (which あ of あああ is
# the extra one) depends on errors elsewhere in the sentence, and one unchanged error could count
# as both fixed and introduced. A mismatch at each end stops the trimming, and a matching fence
# keeps it apart from the text. Surrogates never occur in text.
_LEFT, _RIGHT, _FENCE = "\ud800", "\ud801", "\ud802"
_PADDING = 2


class Difference(NamedTuple):
    """`source[start:end]` became `target[target_start:target_end]`. Either may be empty."""

    start: int
    end: int
    target_start: int
    target_end: int

    def places(self) -> list[int]:
        """Where its errors are charged: 2i + 1 is character i, and 2i is the gap before it."""
        insertions = (self.target_end - self.target_start) - (self.end - self.start)
        return [*range(2 * self.start + 1, 2 * self.end, 2), *[2 * self.end] * insertions]


def differences(source: str, target: str) -> list[Difference]:
    """The unbroken runs of edits in a cheapest alignment.

    >>> differences("機械学習", "きかい学習")
    [Difference(start=0, end=2, target_start=0, target_end=3)]
    """
    if source == target:
        return []
    edits = list(Levenshtein.editops(_padded(source, _LEFT), _padded(target, _RIGHT)))
    runs: list[Difference] = []
    for edit in edits[1:-1]:
        start, target_start = edit.src_pos - _PADDING, edit.dest_pos - _PADDING
        end, target_end = start + (edit.tag != "insert"), target_start + (edit.tag != "delete")
        if runs and (runs[-1].end, runs[-1].target_end) == (start, target_start):
            start, _, target_start, _ = runs.pop()
        runs.append(Difference(start, end, target_start, target_end))
    return runs


def _padded(text: str, edge: str) -> str:
    return f"{edge}{_FENCE}{text}{_FENCE}{edge}"


def errors_by_place(reference: str, output: str) -> Counter[int]:
    """The errors at each place of the reference. They add up to the edit distance."""
    return Counter(place for run in differences(reference, output) for place in run.places())


def count_introduced(reference: str, old: str, new: str) -> int:
    """The errors that `new` has beyond those of `old`, place by place.

    >>> count_introduced("機械学習", old="機会学修", new="器械学終")
    1
    """
    return (errors_by_place(reference, new) - errors_by_place(reference, old)).total()


def new_confusions(reference: str, old: str, new: str) -> list[tuple[str, str]]:
    """What was expected and what `new` wrote, for each run that holds an introduced error."""
    introduced = errors_by_place(reference, new) - errors_by_place(reference, old)
    return [
        (reference[run.start : run.end], new[run.target_start : run.target_end])
        for run in differences(reference, new)
        if not introduced.keys().isdisjoint(run.places())
    ]
