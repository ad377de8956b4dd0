"""Converts readings with one model."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import cache
from pathlib import Path

from najimi.conversion.analysis.segmentation import warm_up_alignment
from najimi.conversion.candidate import Conversion
from najimi.conversion.collocation_index import Collocations
from najimi.conversion.dictionary.lexicon import Lexicon, build_lexicon
from najimi.conversion.dictionary.system import Dictionary, system_dictionary
from najimi.conversion.left_context import edges_after
from najimi.conversion.model import Model
from najimi.conversion.options import MAX_N_BEST as MAX_N_BEST
from najimi.conversion.options import Mode as Mode
from najimi.conversion.options import Options
from najimi.conversion.request import Request, User
from najimi.conversion.reranking import stages_of, without_second_pass
from najimi.conversion.reranking.context_stage import warm_up_context
from najimi.conversion.reranking.ranker import Ranker, Stage
from najimi.conversion.restyling.restyler import Restyler
from najimi.conversion.scope import Layers, warm_up_scope
from najimi.conversion.search.costs import Scorer
from najimi.conversion.search.decoder import Query
from najimi.conversion.tables.compiler import Tables, load_tables
from najimi.conversion.tables.layer_tables import no_layer
from najimi.conversion.weights import Weights, WeightTable
from najimi.errors import InputError
from najimi.text.kana import normalise_reading
from najimi.text.romaji import pieces_of
from najimi.text.style import Style

MAX_READING = 20_000  # Beyond this, a path's cost could overflow 32 bits.


class Converter:
    """A model, compiled. It never changes, so threads can share it; the search releases the GIL.

    `base` is the converter whose 100 best the `rescore` mode reorders; by default, this one.
    `cache` is a folder for search tables, which processes then share instead of each building.

    `scorer` has every layer, and `static` none. Each request picks those that suit its input.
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
        self._base = base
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
        unlearned = WeightTable().slots, _no_words(), _no_words()
        self.static = Scorer(tables, no_layer(tables), weights, *unlearned)
        self.layers = Layers(model, self.static, cache)
        self.scorer = self.layers.apply(self.static, self.layers.every)
        self.stages = tuple(stages_of(model, self.static))
        self.restyler = Restyler(model.style) if model.style else None
        self.user: User | None = None

    @property
    def base(self) -> "Converter":
        return self._base or self

    @property
    def ranker(self) -> Ranker:
        """With every layer and every stage."""
        return Ranker(self.scorer, self.stages)

    @property
    def folds_numbers(self) -> bool:
        """Whether the trigram knows numbers by their classes, and the search by their rules."""
        return self.scorer.tables.numbers.is_used

    def request(self, text: str, options: Options) -> Request:
        options.check()
        keys = pieces_of(text) if options.input == "romaji" else ()
        kana = "".join(piece.text for piece in keys) if options.input == "romaji" else text
        query = make_query(kana, options.context, options.boundaries, folded=self.folds_numbers)
        ranker = Ranker(self.scorer, self._stages_for(options))
        base = Ranker(self.base.static, self.base._stages_for(options))
        scope = self.layers.decide(ranker, query) if self.layers.are_scoped else None
        parts = scope.ranker if scope else ranker, base, self.layers, scope, self.collocations
        return Request(options, query, keys, *parts, self.restyler, self.user)

    def convert(
        self,
        text: str,
        n_best: int = 10,
        *,
        context: str = "",
        mode: Mode = "lattice",
        boundaries: Sequence[int] = (),
        fast: bool = False,
        second_pass: bool = True,
    ) -> Conversion:
        """Up to `n_best` candidates, best first, without those of the input method's sources."""
        options = Options(
            n_best, context, mode, boundaries=boundaries, fast=fast, second_pass=second_pass
        )
        request = self.request(text, options)
        return Conversion(request.query.reading, request.written(n_best))

    def texts(
        self,
        reading: str,
        n_best: int = 1,
        *,
        context: str = "",
        mode: Mode = "lattice",
        fast: bool = False,
        second_pass: bool = True,
    ) -> list[str]:
        """The texts of `convert`'s candidates, and nothing else."""
        options = Options(n_best, context, mode, fast=fast, second_pass=second_pass)
        return self.request(reading, options).texts(n_best)

    def in_style(self, text: str, reading: str | None = None) -> str:
        """A text that someone wrote, as this version's style would have it."""
        return self.restyler.text(text, reading) if self.restyler else text

    def derive(self, model: Model, cache: Path | None = None) -> "Converter":
        """A converter for a model that descends from this one's. Equal tables are shared."""
        if not model.has_static_f0_of(self.model):
            return Converter(model, base=self.base, cache=cache)
        twin = self._twin()
        twin._compile(model, self.scorer.tables, cache)
        return twin

    def as_base(self) -> "Converter":
        """The same converter, as the base of those that are derived from it."""
        twin = copy(self)
        twin._base = None
        return twin

    def with_weights(self, weights: Weights) -> "Converter":
        """The same f0 with other static word and pair weights."""
        return self.derive(replace(self.model, weights=weights))

    def with_style(self, style: Style) -> "Converter":
        """The same model with another style. Nothing else is compiled again."""
        twin = self._twin()
        twin.model, twin.restyler = replace(self.model, style=style), Restyler(style)
        return twin

    def for_user(self, user: User, scorer: Scorer) -> "Converter":
        """The same model as one user sees it. `scorer` has their weights and words."""
        twin = self._twin()
        twin.user, twin.scorer = user, scorer
        return twin

    def warm_up(self) -> None:
        """Compile or load every kernel that a conversion can need."""
        self.warm_up_search()
        warm_up_alignment()

    def warm_up_search(self) -> None:
        ranker, query = Ranker(self.scorer), make_query("てすと")
        ranker.scored(query, ranker.best_paths(query, 1))
        warm_up_context()
        if self.model.network:
            self.model.network.measure([query.reading])
        warm_up_scope(self.static)

    def _stages_for(self, options: Options) -> tuple[Stage, ...]:
        if options.fast:
            return ()
        return self.stages if options.second_pass else without_second_pass(self.stages)

    def _twin(self) -> "Converter":
        twin = copy(self)
        twin._base = self.base
        return twin


def make_query(
    text: str, context: str = "", boundaries: Sequence[int] = (), *, folded: bool = False
) -> Query:
    """With a context, `folded` must be the converter's `folds_numbers`."""
    reading = normalise_reading(text)
    if len(reading) > MAX_READING:
        raise InputError(
            f"The reading has {len(reading):,} characters, and the most is {MAX_READING:,}. "
            "Convert it a sentence at a time.",
            "text_too_long",
            limit=MAX_READING,
        )
    for offset in boundaries:
        if not 0 <= offset <= len(reading):
            raise InputError(
                f"The boundary {offset} lies outside the reading. "
                f"Give offsets from 0 to {len(reading)}, counted in characters."
            )
    return Query(reading, edges_after(context, folded), sorted(boundaries), None, context, "")


@cache
def _no_words() -> Lexicon:
    return build_lexicon([])
