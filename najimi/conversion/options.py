"""What a caller may ask of a conversion."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from najimi.errors import InputError

Mode = Literal["lattice", "rescore"]
Input = Literal["kana", "romaji"]

MAX_N_BEST = 100
SEGMENT_CANDIDATES, MAX_SEGMENT_CANDIDATES = 30, 500


class Choice(NamedTuple):
    """`reading[start:end]` is to be written as `text`."""

    start: int
    end: int
    text: str


class Options(NamedTuple):
    """Offsets count the characters of the normalised reading.

    Each stretch that ends at one of the `boundaries` is one segment. What follows the last is
    divided as usual. `segments` is how many candidates to list for each; 0 lists no segments.
    `fast` skips all reranking, and `second_pass=False` only the neural language model.
    """

    n_best: int = 10
    context: str = ""
    mode: Mode = "lattice"
    input: Input = "kana"
    segments: int = 0
    boundaries: Sequence[int] = ()
    fixed: Sequence[Choice] = ()
    fast: bool = False
    typos: bool = False
    second_pass: bool = True

    def check(self) -> None:
        if not 1 <= self.n_best <= MAX_N_BEST:
            raise InputError(f"n_best is {self.n_best}. Ask for 1 to {MAX_N_BEST} candidates.")
        if self.mode not in ("lattice", "rescore"):
            raise InputError(f"There is no mode {self.mode!r}. Use 'lattice' or 'rescore'.")
        if self.input not in ("kana", "romaji"):
            raise InputError(f"There is no input {self.input!r}. Use 'kana' or 'romaji'.")
