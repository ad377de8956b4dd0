"""A job's text, and its division into parts to train on, to tune on and to report on."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass

from najimi.conversion.analysis.readings import with_reading
from najimi.evaluation.scores import fingerprint as fingerprint
from najimi.text.sentence import Sentence

MIN_DISTINCT_TO_SPLIT = 50
SHARE_SET_ASIDE = 10  # One sentence in this many is held out, and as many are kept for the test.
MAX_SET_ASIDE = 5_000
FREE_COPIES = 3
MIN_NOTICE_LENGTH = 8

_DIGITS = re.compile(r"\d+")


@dataclass(frozen=True)
class Data:
    """A part that is None is taken from `train`."""

    train: Sequence[Sentence]
    heldout: Sequence[Sentence] | None = None
    test: Sequence[Sentence] | None = None
    grows: bool = False  # If so, a sentence keeps its part whatever others are added.


@dataclass(frozen=True)
class Parts:
    """No text stands in two of `train`, `heldout` and `test`. Kana without text is kept apart."""

    train: list[Sentence]
    unlabelled: list[Sentence]
    heldout: list[Sentence]
    test: list[Sentence]
    notes: list[str]


def divide(data: Data) -> Parts:
    kept = _without_copies(data.train)
    train = [with_reading(sentence) for sentence in kept if sentence.text is not None]
    unlabelled = [sentence for sentence in kept if sentence.text is None]
    given = {"heldout": data.heldout, "test": data.test}
    missing = [name for name, part in given.items() if part is None]
    aside, train = _set_aside(train, missing, data.grows)
    parts = aside | {k: [*map(with_reading, v)] for k, v in given.items() if v is not None}
    notes = []
    varied = _without_notices(train)
    if copies := len(data.train) - len(kept) + len(train) - len(varied):
        notes.append(
            f"{copies:,} copies of sentences that recur were left out, so that boilerplate and "
            "quotations do not swamp the rest."
        )
    if train and not all(aside.values()):
        notes.append(
            f"With fewer than {MIN_DISTINCT_TO_SPLIT} distinct sentences there are too few to set "
            "any aside, so all were used for training. Upload more text, or name held-out and "
            "test corpora, to have the settings tuned and the result measured."
        )
    heldout = _without([s for s in parts["heldout"] if s.text is not None], train)
    test = _without(parts["test"], [*train, *heldout])
    if dropped := len(parts["test"]) - len(test):
        notes.append(f"{dropped:,} test sentences were left out: the job also learned from them.")
    if parts["heldout"] and not heldout:
        notes.append("The held-out corpus has no text beyond the training text, and was not used.")
    if data.test is None and not test:
        test = unlabelled[:MAX_SET_ASIDE]  # Enough to count how many outputs changed.
    return Parts(varied, unlabelled, heldout, test, notes)


def _without_copies(sentences: Iterable[Sentence]) -> list[Sentence]:
    seen: Counter[Hashable] = Counter()
    return [s for s in sentences if _counts(seen, (s.text, s.reading))]


def _without_notices(sentences: Sequence[Sentence]) -> list[Sentence]:
    """Sentences that differ only in a number or a date give the same counts, as copies do."""
    seen: Counter[Hashable] = Counter()
    texts = dict.fromkeys(sentence.text or "" for sentence in sentences)
    kept = {t for t in texts if len(t) < MIN_NOTICE_LENGTH or _counts(seen, _DIGITS.sub("0", t))}
    return [sentence for sentence in sentences if sentence.text in kept]


def _counts(seen: Counter[Hashable], kind: Hashable) -> bool:
    """The first three of a kind count, and then one for each doubling: 1,000 count as 11."""
    seen[kind] += 1
    return seen[kind] <= FREE_COPIES or seen[kind].bit_count() == 1


def _set_aside(
    sentences: list[Sentence], names: list[str], grows: bool
) -> tuple[dict[str, list[Sentence]], list[Sentence]]:
    """Deal out texts in the order of their hashes, so that copies of one stay together."""
    hashes = [fingerprint(sentence) for sentence in sentences]
    distinct = sorted(set(hashes))
    enough = len(distinct) >= MIN_DISTINCT_TO_SPLIT
    size = min(len(distinct) // SHARE_SET_ASIDE, MAX_SET_ASIDE) if enough else 0
    ends = {"heldout": distinct[len(distinct) - size :], "test": distinct[:size]}
    if grows and enough:
        # By its own hash alone. Those beyond the most that a part can use are left out.
        part = 2**64 // SHARE_SET_ASIDE
        ends = {
            "heldout": [value for value in reversed(distinct) if value >= 2**63 - part],
            "test": [value for value in distinct if value < part - 2**63],
        }
    owner = {value: name for name in names for value in ends[name]}
    unused = {value for name in names for value in ends[name][MAX_SET_ASIDE:]}
    aside: dict[str, list[Sentence]] = {name: [] for name in names}
    rest: list[Sentence] = []
    for value, sentence in zip(hashes, sentences, strict=True):
        if value not in unused:
            (aside[owner[value]] if value in owner else rest).append(sentence)
    return aside, rest


def _without(sentences: list[Sentence], others: Iterable[Sentence]) -> list[Sentence]:
    taken = set(map(fingerprint, others))
    return [sentence for sentence in sentences if fingerprint(sentence) not in taken]
