"""Converts readings with one model."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Literal, Self, cast

from najimi.conversion.analysis.segmentation import warm_up_alignment
from najimi.conversion.candidate import Candidate, Conversion
from najimi.conversion.collocations import Collocations, Correcting
from najimi.conversion.context import edges_after
from najimi.conversion.context_model.costs import no_context, warm_up_context
from najimi.conversion.dictionary.lexicon import Lexicon, build_lexicon
from najimi.conversion.dictionary.system import COST_PER_NAT, Dictionary, system_dictionary
from najimi.conversion.model import Model
from najimi.conversion.scope import Decision, Layers, warm_up_scope
from najimi.conversion.search.costs import Scorer
from najimi.conversion.search.decoder import (
    Paths,
    Query,
    best_paths,
    kept,
    rescored,
    without_context,
)
from najimi.conversion.tables.compiler import Tables, load_tables
from najimi.conversion.tables.hashing import OVERFLOW
from najimi.conversion.tables.layer_tables import no_layer
from najimi.conversion.weights import Weights, WeightTable
from najimi.errors import InputError
from najimi.lm.trigram import Trigram
from najimi.text.kana import normalise_reading

Mode = Literal["lattice", "rescore"]

MAX_N_BEST = 100
OTHER_SIDES_PLACE = 2  # The most candidates before the best of the scope that was not chosen.
MAX_TERM_READING = 12
MAX_READING = 20_000  # Beyond this, a path's cost could overflow 32 bits.


class Converter:
    """Safe to share between threads; the search releases the GIL.

    `base` is the converter whose 100 best the `rescore` mode reorders; by default, this one.
    `cache` is a folder for search tables, which processes then share instead of each building.

    `scorer` has every layer, and `static` none. Each conversion picks those that suit its input.
    """

    def __init__(
        self,
        model: Model,
        *,
        base: "Converter | None" = None,
        cache: Path | None = None,
        dictionary: Dictionary | None = None,
    ) -> None:
        self.dictionary: Dictionary = dictionary or (
            base.dictionary if base else system_dictionary()
        )
        self._base, self._decision = base, cast(Decision | None, None)
        name = model.base_feature_hash()
        if base and name and name == base.model.base_feature_hash():
            # Sharing the trigram itself shares what is indexed from it, too.
            model, tables = model.with_trigram(base.model.trigram), base.scorer.tables
        else:
            tables = load_tables(model, self.dictionary, cache)
        self._compile(model, tables, cache)

    def _compile(self, model: Model, tables: Tables, cache: Path | None = None) -> None:
        self.model, self.collocations = model, Collocations(model.rules)
        weights = model.weights.table().slots
        context = model.context.tables if model.context else no_context()
        unlearned = WeightTable().slots, _no_words()
        self.static = Scorer(tables, no_layer(tables), weights, *unlearned, context)
        self.layers = Layers(model, self.static, cache)
        self.scorer = self.layers.apply(self.static, self.layers.every)

    @property
    def base(self) -> "Converter":
        return self._base or self

    @property
    def folds_numbers(self) -> bool:
        """Whether the trigram knows numbers by their classes, and the search by the grammar."""
        return self.scorer.tables.grammar.is_used

    def convert(
        self,
        text: str,
        n_best: int = 10,
        *,
        context: str = "",
        mode: Mode = "lattice",
        boundaries: Sequence[int] = (),
        fast: bool = False,
    ) -> Conversion:
        """Up to `n_best` candidates, best first, with distinct texts.

        `boundaries` are offsets into the normalised reading that no word may cross. `fast` skips
        the context model.
        """
        query = make_query(text, context, boundaries, folded=self.folds_numbers, fast=fast)
        return Conversion(query.reading, self.candidates(query, n_best, mode))

    def texts(
        self,
        reading: str,
        n_best: int = 1,
        *,
        context: str = "",
        mode: Mode = "lattice",
        fast: bool = False,
    ) -> list[str]:
        """The texts of `convert`'s candidates, and nothing else."""
        return self.texts_for(
            make_query(reading, context, folded=self.folds_numbers, fast=fast), n_best, mode
        )

    def texts_for(self, query: Query, n_best: int = 1, mode: Mode = "lattice") -> list[str]:
        is_plain = mode == "lattice" and not self._may_be_corrected(query)
        if is_plain and (n_best <= OTHER_SIDES_PLACE or not self.layers.are_scoped):
            return self.for_input(query)._best_paths(query, _checked(n_best)).texts()
        return [candidate.text for candidate in self.candidates(query, n_best, mode)]

    def for_input(self, query: Query) -> Self:
        """A view in which the layers that suit this input apply, to it and to any part of it."""
        if self._decision or not self.layers.are_scoped:
            return self
        decision = self.layers.decide(self.scorer, query)
        view = self.with_scorer(decision.scorer)
        view._decision = decision
        return view

    def first_pass(self) -> Self:
        """A view that skips the context model, in every search and in every score."""
        view = self.with_scorer(without_context(self.scorer))
        view._base = self.base.with_scorer(without_context(self.base.scorer))
        view._base.static = without_context(self.base.static)
        return view

    def other_side(self) -> Self | None:
        """For a view of one input: the view in which its scope was decided the other way."""
        if not (made := self._decision):
            return None
        view = self.with_scorer(self.layers.apply(self.scorer, made.other))
        view._decision = Decision(made.query, made.other, made.active, view.scorer, None)
        return view

    @property
    def trigrams(self) -> list[Trigram]:
        """The static trigram, and those of the layers that apply."""
        active = self._decision.active if self._decision else self.layers.every
        return replace(
            self.model, layers=tuple(self.model.layers[at] for at in active)
        ).mixture.trigrams

    def candidates(self, query: Query, n_best: int, mode: Mode = "lattice") -> list[Candidate]:
        view = (self.first_pass() if query.fast else self).for_input(query)
        found = view._searched(query, n_best, mode)
        if view._may_be_corrected(query):
            return view.correcting(query, mode).corrected(self.collocations, found, n_best)
        return found

    def correcting(self, query: Query, mode: Mode = "lattice") -> Correcting:
        """For a view of this input."""
        judge = self.scorer._replace(
            user_weights=self.static.user_weights, user_words=self.static.user_words
        )
        return Correcting(query, partial(self._searched, mode=mode), self.scorer, judge)

    def _may_be_corrected(self, query: Query) -> bool:
        return bool(self.collocations) and self.collocations.may_apply(query)

    def _searched(self, query: Query, n_best: int, mode: Mode) -> list[Candidate]:
        if mode == "lattice":
            paths = self._best_paths(query, _checked(n_best))
        elif mode == "rescore":
            paths = best_paths(self.base.static, query, MAX_N_BEST)
        else:
            raise InputError(f"There is no mode {mode!r}. Use 'lattice' or 'rescore'.")
        # Without weights, the search's own totals are already both scores.
        is_weighted = max(len(self.scorer.weights), len(self.scorer.user_weights)) > OVERFLOW
        again = is_weighted or mode == "rescore"
        paths = rescored(self.scorer, query.edges, paths) if again else kept(paths)
        found = _ranked(query.reading, paths, _checked(n_best))
        if mode == "lattice" and n_best > OTHER_SIDES_PLACE and (other := self.other_side()):
            return self._with_best_of(other.scorer, query, found)[:n_best]
        return found

    def _best_paths(self, query: Query, n_best: int) -> Paths:
        made = self._decision
        is_known = made and made.query is query and made.scorer is self.scorer
        return best_paths(self.scorer, query, n_best, made.best if made and is_known else None)

    def _with_best_of(self, other: Scorer, query: Query, found: list[Candidate]) -> list[Candidate]:
        """Where the scope was misjudged, what the other side writes is still near the top.

        Its score is raised to that of the candidate that it passes, so that they stay in order.
        """
        ahead, behind = found[:OTHER_SIDES_PLACE], found[OTHER_SIDES_PLACE:]
        # A term alone is in no one's scope, and may not be the other side's very best either.
        depth = OTHER_SIDES_PLACE + 1 if len(query.reading) <= MAX_TERM_READING else 1
        paths = best_paths(other, query._replace(beam=None), depth)
        offered = [text for text in paths.texts() if all(c.text != text for c in ahead)]
        if not offered:
            return found
        ranked = _ranked(query.reading, rescored(self.scorer, query.edges, paths), depth)
        best = next(candidate for candidate in ranked if candidate.text == offered[0])
        best.score = min(ahead[-1].score, max([best.score, *(c.score for c in behind[:1])]))
        return [*ahead, best, *(candidate for candidate in behind if candidate.text != best.text)]

    def derive(self, model: Model, cache: Path | None = None) -> "Converter":
        """A converter for a model that descends from this one's. Equal tables are shared."""
        if not model.has_static_f0_of(self.model):
            return Converter(model, base=self.base, cache=cache)
        twin = Converter.__new__(Converter)
        twin.dictionary, twin._base, twin._decision = self.dictionary, self.base, None
        twin._compile(model, self.scorer.tables, cache)
        return twin

    def with_weights(self, weights: Weights) -> "Converter":
        """The same f0 with other static word and pair weights."""
        return self.derive(replace(self.model, weights=weights))

    def with_scorer(self, scorer: Scorer) -> Self:
        """A view that searches with another scorer, such as one that holds a user's learning."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        twin.scorer, twin._base = scorer, self.base
        return twin

    def warm_up(self) -> None:
        """Compile or load every kernel that a conversion can need."""
        self.warm_up_search()
        warm_up_alignment()

    def warm_up_search(self) -> None:
        query = make_query("てすと")
        rescored(self.scorer, query.edges, best_paths(self.scorer, query, 1))
        warm_up_context()
        warm_up_scope(self.static)


def make_query(
    text: str,
    context: str = "",
    boundaries: Sequence[int] = (),
    *,
    folded: bool = False,
    fast: bool = False,
) -> Query:
    """With a context, `folded` must be the converter's `folds_numbers`."""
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
    return Query(
        reading, edges_after(context, folded), sorted(boundaries), context=context, fast=fast
    )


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
