"""Converting in this process, with the base or with an exported version."""

import os
import warnings
from collections.abc import Callable, Iterable, Sequence, Set
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from najimi.conversion import converter as engine
from najimi.conversion.base import base_converter, packaged_id
from najimi.conversion.input_method.composition import Composition, compose
from najimi.conversion.options import (
    MAX_SEGMENT_CANDIDATES,
    SEGMENT_CANDIDATES,
    Choice,
    Input,
    Mode,
    Options,
)
from najimi.errors import InputError
from najimi.jit import announce_compiling
from najimi.text.sentence import Sentence
from najimi.text.style import Style

if TYPE_CHECKING:
    from najimi.evaluation.explanation.schema import Explanation
    from najimi.library.styles import StyleSource

BASE = "base"


class Converter:
    """One version, giving the candidates that `POST /v1/convert` gives. Threads can share it.

    Get one from `load`, or from the result of `adapt`. `id` names the version.
    """

    def __init__(
        self,
        id: str,
        converter: engine.Converter,
        base_id: str | None,
        seen: Set[int] = frozenset(),
        test: Callable[[], Iterable[Sentence]] = tuple,
    ) -> None:
        self.id = id
        self._converter, self._base_id, self._seen = converter, base_id, seen
        self._test = test

    def __repr__(self) -> str:
        return f"<najimi.Converter {self.id}>"

    @property
    def style(self) -> Style:
        """Its house style, which is empty if it has none."""
        return self._converter.model.style or Style()

    def with_style(self, style: "StyleSource") -> "Converter":
        """The same version in another style, to try it out. `adapt` makes a version of it.

        >>> load().with_style({"punctuation": "，．"}).texts("はい、そうです。")
        ['はい，そうです．']
        """
        from najimi.library.styles import style_in  # It needs Pydantic.

        unapplied: list[str] = []
        styled = self._converter.with_style(style_in(style, unapplied))
        for rule in unapplied:
            warnings.warn(rule, stacklevel=2)
        return Converter(self.id, styled, self._base_id, self._seen, self._test)

    def in_style(self, text: str) -> str:
        """A written text, as its style would have it."""
        return self._converter.in_style(_checked(text))

    def texts(
        self,
        reading: str,
        n_best: int = 1,
        *,
        context: str = "",
        mode: Mode = "lattice",
        input: Input = "kana",
        fast: bool = False,
        typos: bool = False,
        second_pass: bool = True,
    ) -> list[str]:
        """Up to `n_best` distinct texts, best first. `context` is the text to the left.

        `second_pass=False` skips the neural language model, and `fast` the context model too.
        Each is quicker, and makes more errors.
        `typos` also offers what a slip in typing romaji meant; `convert` says which those are.

        >>> "800" in load().texts("はっぴゃく", 5)
        True
        """
        if n_best == 1 and input == "kana" and not typos:  # No rewriter changes the first.
            return self._converter.texts(
                _checked(reading), context=context, mode=mode, fast=fast, second_pass=second_pass
            )
        found = self.convert(
            reading,
            n_best,
            context=context,
            mode=mode,
            input=input,
            fast=fast,
            typos=typos,
            second_pass=second_pass,
        )
        return [candidate.text for candidate in found.candidates]

    def convert(
        self,
        reading: str,
        n_best: int = 10,
        *,
        context: str = "",
        mode: Mode = "lattice",
        input: Input = "kana",
        segments: bool = False,
        segment_candidates: int = SEGMENT_CANDIDATES,
        boundaries: Sequence[int] = (),
        fixed: Iterable[tuple[int, int, str]] = (),
        fast: bool = False,
        typos: bool = False,
        second_pass: bool = True,
    ) -> Composition:
        """The candidates with their scores and words. The options are those of `/v1/convert`.

        Each of `fixed` is `(start, end, text)`.

        >>> typed = load().convert("asuhahare", input="romaji", segments=True)
        >>> typed.candidates[0].words[0]
        Word(reading='あす', surface='明日')
        >>> [segment.reading for segment in typed.segments]
        ['あすは', 'はれ']
        """
        if not 1 <= segment_candidates <= MAX_SEGMENT_CANDIDATES:
            raise InputError(
                f"segment_candidates is {segment_candidates}. "
                f"Ask for 1 to {MAX_SEGMENT_CANDIDATES}."
            )
        options = Options(
            n_best=n_best,
            context=context,
            mode=mode,
            input=input,
            segments=segment_candidates if segments else 0,
            boundaries=boundaries,
            fixed=list(map(Choice._make, fixed)),
            fast=fast,
            typos=typos,
            second_pass=second_pass,
        )
        return compose(self._converter, _checked(reading), options)

    def explain(
        self,
        reading: str,
        expected: str | None = None,
        *,
        n_best: int = 10,
        context: str = "",
        input: Input = "kana",
    ) -> "Explanation":
        """What each model gave each candidate, and where `expected` lost, as `/v1/explain` says.

        >>> why = load().explain("かみしろざわさん", expected="神代澤さん")
        >>> why.expected.rank, why.expected.missing_words[0].surface
        (None, '神代澤')
        """
        from najimi.evaluation.explanation.explain import explain  # It needs Pydantic.

        options = Options(n_best, context, input=input)
        return explain(self._converter, self.id, _checked(reading), expected, options)


def convert(
    reading: str,
    *,
    context: str = "",
    mode: Mode = "lattice",
    input: Input = "kana",
    fast: bool = False,
    typos: bool = False,
    second_pass: bool = True,
) -> str:
    """The base's best text for a reading. The options are those of `Converter.texts`.

    >>> convert("かく", context="手紙を")
    '書く'
    """
    return _base().texts(
        reading,
        context=context,
        mode=mode,
        input=input,
        fast=fast,
        typos=typos,
        second_pass=second_pass,
    )[0]


def load(path: str | os.PathLike[str] | None = None) -> Converter:
    """The version in an export, as a server or `Adaptation.save` wrote it; by default, the base.

    The first load checks the file and unpacks it into the cache folder, which makes later ones
    quick. The file itself is not needed afterwards.

    >>> load().texts("あすははれ")
    ['明日は晴れ']
    """
    if path is None:
        return _base()
    announce_compiling()
    from najimi.library.unpacking import open_export  # The base does without Pydantic.

    manifest, converter, seen, test = open_export(Path(path).expanduser())
    return Converter(manifest.id, converter, manifest.packaged_base, seen, test)


@cache
def _base() -> Converter:
    announce_compiling()
    return Converter(BASE, base_converter(), packaged_id())


def _checked(reading: object) -> str:
    if not isinstance(reading, str):
        raise InputError(f"The reading is a {type(reading).__name__}. Give one str at a time.")
    return reading
