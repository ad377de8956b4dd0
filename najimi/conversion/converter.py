"""Converts readings with one model."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Literal

from najimi.conversion.analysis.segmentation import warm_up_alignment
from najimi.conversion.candidate import Candidate, Conversion
from najimi.conversion.context import edges_after
from najimi.conversion.dictionary.lexicon import Lexicon, build_lexicon
from najimi.conversion.dictionary.system import COST_PER_NAT, Dictionary, system_dictionary
from najimi.conversion.model import Model
from najimi.conversion.search.costs import Scorer
from najimi.conversion.search.decoder import Paths, Query, best_paths, kept, rescored
from najimi.conversion.tables.compiler import load_tables
from najimi.conversion.tables.hashing import OVERFLOW
from najimi.conversion.weights import Weights, WeightTable
from najimi.errors import InputError
from najimi.text.kana import normalise_reading

Mode = Literal["lattice", "rescore"]

MAX_N_BEST = 100
MAX_READING = 20_000  # Beyond this, a path's cost could overflow 32 bits.


class Converter:
    """Safe to share between threads; the search releases the GIL.

    `base` is the converter whose 100 best the `rescore` mode reorders; by default, this one.
    `cache` is a folder for search tables, which processes then share instead of each building.
    """

    def __init__(
        self,
        model: Model,
        *,
        base: "Converter | None" = None,
        cache: Path | None = None,
        dictionary: Dictionary | None = None,
    ) -> None:
        self.model = model
        self.dictionary: Dictionary = dictionary or (
            base.dictionary if base else system_dictionary()
        )
        self._base = base
        tables = load_tables(model, self.dictionary, cache)
        self.scorer = Scorer(tables, model.weights.table().slots, WeightTable().slots, _no_words())

    @property
    def base(self) -> "Converter":
        return self._base or self

    def convert(
        self,
        text: str,
        n_best: int = 10,
        *,
        context: str = "",
        mode: Mode = "lattice",
        boundaries: Sequence[int] = (),
    ) -> Conversion:
        """Up to `n_best` candidates, best first, with distinct texts.

        `boundaries` are offsets into the normalised reading that no word may cross.
        """
        query = make_query(text, context, boundaries)
        return Conversion(query.reading, self.candidates(query, n_best, mode))

    def texts(
        self, reading: str, n_best: int = 1, *, context: str = "", mode: Mode = "lattice"
    ) -> list[str]:
        """The texts of `convert`'s candidates, and nothing else."""
        query = make_query(reading, context)
        if mode == "lattice":
            return best_paths(self.scorer, query, _checked(n_best)).texts()
        return [candidate.text for candidate in self.candidates(query, n_best, mode)]

    def candidates(self, query: Query, n_best: int, mode: Mode = "lattice") -> list[Candidate]:
        if mode == "lattice":
            paths = best_paths(self.scorer, query, _checked(n_best))
        elif mode == "rescore":
            paths = best_paths(self.base.scorer, query, MAX_N_BEST)
        else:
            raise InputError(f"There is no mode {mode!r}. Use 'lattice' or 'rescore'.")
        # Without weights, the search's own totals are already both scores.
        is_weighted = max(len(self.scorer.weights), len(self.scorer.user_weights)) > OVERFLOW
        again = is_weighted or mode == "rescore"
        paths = rescored(self.scorer, query.edges, paths) if again else kept(paths)
        return _ranked(query.reading, paths, _checked(n_best))

    def derive(self, model: Model) -> "Converter":
        """A converter for a model that descends from this one's."""
        return Converter(model, base=self.base)

    def with_weights(self, weights: Weights) -> "Converter":
        """The same f0 with other word and pair weights. The search tables are shared."""
        twin = self.with_scorer(self.scorer._replace(weights=weights.table().slots))
        twin.model = replace(self.model, weights=weights)
        return twin

    def with_scorer(self, scorer: Scorer) -> "Converter":
        """A view that searches with another scorer, such as one that holds a user's learning."""
        twin = copy.copy(self)
        twin.scorer, twin._base = scorer, self.base
        return twin

    def warm_up(self) -> None:
        """Compile or load every kernel that a conversion can need."""
        self.warm_up_search()
        warm_up_alignment()

    def warm_up_search(self) -> None:
        query = make_query("てすと")
        rescored(self.scorer, query.edges, best_paths(self.scorer, query, 1))


def make_query(text: str, context: str = "", boundaries: Sequence[int] = ()) -> Query:
    reading = normalise_reading(text)
    if len(reading) > MAX_READING:
        raise InputError(
            f"The reading has {len(reading):,} characters, and the most is {MAX_READING:,}. "
            "Convert it a sentence at a time."
        )
    for offset in boundaries:
        if not 0 <= offset <= len(reading):
            raise InputError(
                f"The boundary {offset} lies outside the reading. "
                f"Give offsets from 0 to {len(reading)}, counted in characters."
            )
    return Query(reading, edges_after(context), sorted(boundaries))


def _checked(n_best: int) -> int:
    if not 1 <= n_best <= MAX_N_BEST:
        raise InputError(f"n_best is {n_best}. Ask for 1 to {MAX_N_BEST} candidates.")
    return n_best


def _ranked(reading: str, paths: Paths, n_best: int) -> list[Candidate]:
    rows = paths.found.tolist()
    candidates = []
    for at in sorted(range(len(rows)), key=lambda at: rows[at][0])[:n_best]:
        total, weighted, end, text_end = rows[at]
        _, _, start, text_start = rows[at - 1] if at else (0, 0, 0, 0)
        score, base_score = -total / COST_PER_NAT, (weighted - total) / COST_PER_NAT
        text = paths.text[text_start:text_end]
        candidates.append(Candidate(text, score, base_score, reading, paths.steps[start:end]))
    return candidates


@cache
def _no_words() -> Lexicon:
    return build_lexicon([])
