"""A study's domains: text to train on at any size, and the same text to tune and test on."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

from najimi.adaptation.data import MIN_DISTINCT_TO_SPLIT, Data, divide
from najimi.errors import InputError
from najimi.evaluation.sampling import scorable
from najimi.evaluation.scores import fingerprint
from najimi.text.sentence import Sentence


@dataclass(frozen=True)
class Domain:
    """No text stands in two parts. A smaller size trains on the beginning of `train`."""

    name: str
    train: list[Sentence]
    heldout: list[Sentence]
    test: list[Sentence]

    def sizes(self, wanted: Sequence[int]) -> list[int]:
        """A size beyond its text stands for all of it."""
        return sorted({min(size, len(self.train)) for size in wanted})


def domain_of(name: str, data: Data, seed: int) -> Domain:
    """Text that comes undivided is shuffled, so that a small size is not one document."""
    parts = divide(data)
    train, heldout, test = (list(scorable(p)) for p in (parts.train, parts.heldout, parts.test))
    if not (train and heldout and test):
        raise InputError(
            f"The domain {name} has too little Japanese text to train, tune and test on. Give "
            f"{MIN_DISTINCT_TO_SPLIT} distinct sentences at least, or a folder with train.tsv, "
            "heldout.tsv and test.tsv that share none.",
            "too_few_sentences",
        )
    if data.test is None:
        train.sort(key=lambda s: hashlib.blake2b(f"{seed} {fingerprint(s)}".encode()).digest())
    return Domain(name, train, heldout, test)
