"""Converting and rescoring. This is the hot path: replies are plain dicts, and there is no ORM."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any, NamedTuple

from pydantic import Field
from sqlalchemy import ClauseElement, bindparam, null, select

from app.service.conversion.converters import Converters
from app.service.queries import no_such_version
from app.service.schemas import Cut, Input, Name, Typed
from app.service.users.alias_pins import AliasPins, AliasState
from app.service.users.profiles import Profiles, Stamp
from app.settings import Settings
from app.store.database import Database
from app.store.lookup import Lookup
from app.store.tables import AliasRow, VersionRow
from app.store.user_tables import TEAM, UserRow
from najimi.conversion.candidate import Candidate
from najimi.conversion.converter import MAX_READING, Converter
from najimi.conversion.input_method.composition import compose
from najimi.conversion.options import (
    MAX_N_BEST,
    MAX_SEGMENT_CANDIDATES,
    SEGMENT_CANDIDATES,
    Choice,
    Mode,
    Options,
)
from najimi.conversion.options import Input as Keyboard
from najimi.conversion.rescoring import rescore
from najimi.errors import InputError
from najimi.threads import pause_point

# Characters times candidates. Up to here a conversion takes a few milliseconds at most.
QUICK_WORK = 2_000
QUICK_LENGTH, QUICK_LENGTH_WITH_SECOND_PASS = 200, 16
# Bounds a batch's reply to a few hundred megabytes.
MAX_BATCH_WORK = 5_000_000
MAX_FIXED, MAX_FIXED_TEXT = 500, 1_000
SEGMENT_WORK = 50  # Searching each segment again takes about as long as this many candidates.
MAX_HYPOTHESES, MAX_WORDS = 10_000, 100_000
MAX_TEXTS = 1_000_000  # NAJIMI_MAX_BATCH_TEXTS is the real limit.
MAX_SCORE = 1e100

Reply = dict[str, Any]


class Asker(Input):
    model: Name | None = None
    """An id or an alias; `default` if left out."""
    user: str | None = Field(default=None, max_length=200)
    """A user that has learned nothing converts like no user."""


class FixedChoice(Input):
    """`reading[start:end]` is to be written as `text`."""

    start: int
    end: int
    text: str = Field(max_length=MAX_FIXED_TEXT)


class ConvertFields(Asker):
    n_best: int = Field(default=10, ge=1, le=MAX_N_BEST)
    context: Cut | None = None
    """The text to the left."""
    mode: Mode = "lattice"
    """`rescore` only reorders the base's 100 best."""
    fast: bool = False
    """Skip the context model and the second pass: the quickest, with the most errors."""
    second_pass: bool = True
    """Let the neural language model decide among close candidates. It takes most of the time."""
    typos: bool = False
    """Also offer what was meant, where the text seems to hold a slip in typing romaji."""
    input: Keyboard = "kana"
    segments: bool = False
    """Also divide the best candidate into segments, each with candidates of its own."""
    segment_candidates: int = Field(default=SEGMENT_CANDIDATES, ge=1, le=MAX_SEGMENT_CANDIDATES)
    """For each segment. Hiragana and katakana are added where they did not make it."""
    boundaries: Annotated[list[int], Field(max_length=MAX_READING, fail_fast=True)] | None = None
    """Offsets into the reading. Each stretch that ends at one is exactly one segment."""
    fixed: list[FixedChoice] | None = Field(default=None, max_length=MAX_FIXED)
    """Choices that every candidate keeps. The rest is converted with them as context."""


class ConvertRequest(ConvertFields):
    text: Typed


class BatchRequest(ConvertFields):
    texts: list[Typed] = Field(max_length=MAX_TEXTS, fail_fast=True)


class Hypothesis(Input):
    words: list[Typed] = Field(max_length=MAX_WORDS, fail_fast=True)
    score: float = Field(default=0.0, ge=-MAX_SCORE, le=MAX_SCORE)
    """A natural log: higher is better."""


class RescoreRequest(Input):
    hypotheses: list[Hypothesis] = Field(max_length=MAX_HYPOTHESES, fail_fast=True)
    model: Name | None = None
    """An id or an alias; `default` if left out."""
    weight: float = Field(default=1.0, ge=0, le=1_000)
    """How much the version's score counts against the given one."""


class Target(NamedTuple):
    """What a request's `model` came to."""

    version_id: str
    converter: Converter


class _Resolved(NamedTuple):
    version_id: str
    stamp: Stamp
    alias: AliasState | None  # Only with a user who has taught something, for its pins to outrank.


def require_length(settings: Settings, text: str) -> str:
    if len(text) > settings.max_reading_length:
        raise InputError(
            f"The text has {len(text):,} characters, and the most is "
            f"{settings.max_reading_length:,} (NAJIMI_MAX_READING_LENGTH). "
            "Convert it a sentence at a time.",
            "text_too_long",
            limit=settings.max_reading_length,
        )
    return text


@contextmanager
def _naming_text(index: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.at(f"texts[{index}]") from error


def _version_and_revisions() -> ClauseElement:
    """One row: the version's id, the user's and the team's revisions, and when the alias changed.

    Each but the first is null where there is no such thing.
    """
    name, *owners = (bindparam(key, type_=UserRow.name.type) for key in ("name", "user", "team"))
    revisions = [select(UserRow.revision).filter_by(name=key).scalar_subquery() for key in owners]
    by_alias = select(AliasRow.model, *revisions, AliasRow.updated_at).where(AliasRow.name == name)
    by_id = select(VersionRow.id, *revisions, null()).where(VersionRow.id == name)
    return by_alias.union_all(by_id)


def _names(model: str | None, user: str | None) -> dict[str, str | None]:
    known_as = user if user and "\0" not in user else None  # PostgreSQL refuses a NUL.
    return {"name": model or "default", "user": known_as, "team": TEAM}


def _resolved(names: dict[str, str | None], row: tuple[Any, ...] | None) -> _Resolved:
    if row is None:
        raise no_such_version(str(names["name"]))
    version_id, user, team, changed = row
    alias = AliasState(str(names["name"]), changed) if user and changed else None
    return _Resolved(version_id, Stamp(names["user"] or TEAM, user, team), alias)


class Conversions:
    def __init__(
        self, settings: Settings, database: Database, converters: Converters, profiles: Profiles
    ) -> None:
        self._settings, self._converters, self._profiles = settings, converters, profiles
        self._lookup = Lookup(database, _version_and_revisions())
        self._pins = AliasPins(database)

    def target(self, model: str | None, user: str | None = None) -> Target:
        """The version with the team's dictionary and all that the user has taught.

        Every request asks the database, so all processes see a moved alias or new feedback at once.
        """
        version_id, stamp, alias = self._resolve(model, user)
        shared, pins = self._converters.get(version_id), self._pins.get(alias) if alias else None
        return Target(version_id, self._profiles.get(shared, stamp, pins))

    def version(self, model: str | None) -> Target:
        """The version alone, as reports and the gate judge it."""
        version_id = self._resolve(model, None).version_id
        return Target(version_id, self._converters.get(version_id))

    def convert(self, request: ConvertRequest) -> Reply:
        return self._convert(self.target(request.model, request.user), request.text, request)

    async def convert_if_quick(self, request: ConvertRequest) -> Reply | None:
        """Convert only if nothing can hold up the event loop: no loading and no large search."""
        length = len(request.text)
        has_pass = request.second_pass and not request.fast
        longest = QUICK_LENGTH_WITH_SECOND_PASS if has_pass else QUICK_LENGTH
        small = length <= longest and length * request.n_best <= QUICK_WORK
        plain = request.mode == "lattice" and not (
            request.segments or request.fixed or request.typos
        )
        if not (small and plain):
            return None
        names = _names(request.model, request.user)
        version_id, stamp, alias = _resolved(names, await self._lookup.first_async(**names))
        shared = self._converters.if_loaded(version_id)
        pins = self._pins.if_loaded(alias) if alias else None
        is_loaded = pins or not alias
        converter = self._profiles.if_current(shared, stamp, pins) if shared and is_loaded else None
        if converter is None:
            return None
        return self._convert(Target(version_id, converter), request.text, request)

    def check_batch(self, request: BatchRequest) -> None:
        if len(request.texts) > self._settings.max_batch_texts:
            raise InputError(
                f"The batch has {len(request.texts):,} texts, and the most is "
                f"{self._settings.max_batch_texts:,} (NAJIMI_MAX_BATCH_TEXTS). Send it in parts."
            )
        for index, text in enumerate(request.texts):
            if len(text) > self._settings.max_reading_length:
                with _naming_text(index):
                    require_length(self._settings, text)
        width = request.n_best
        if request.segments or request.fixed:
            width += max(request.segment_candidates, SEGMENT_WORK)
        added = sum(len(choice.text) for choice in request.fixed or ())
        characters = sum(map(len, request.texts)) + added * len(request.texts)
        if characters * width > MAX_BATCH_WORK:
            raise InputError(
                f"The batch's characters times its candidates exceed {MAX_BATCH_WORK:,}. "
                "Send it in parts, or ask for fewer candidates."
            )

    def convert_batch(self, request: BatchRequest) -> tuple[str, Iterator[Reply]]:
        """The version's id, and the results as they are made. Call `check_batch` first."""
        target = self.target(request.model, request.user)

        def results() -> Iterator[Reply]:
            for index, text in enumerate(request.texts):
                with _naming_text(index):
                    yield self._convert(target, text, request)

        return target.version_id, results()

    def rescore(self, request: RescoreRequest) -> Reply:
        target = self.version(request.model)
        given = [(hypothesis.words, hypothesis.score) for hypothesis in request.hypotheses]
        ranked = [
            {"words": given[index][0], "score": float(score), "index": index}
            for index, score in rescore(target.converter.model, given, request.weight)
        ]
        return {"model": target.version_id, "hypotheses": ranked}

    def close(self) -> None:
        self._lookup.close()

    def _resolve(self, model: str | None, user: str | None) -> _Resolved:
        names = _names(model, user)
        return _resolved(names, self._lookup.first(**names))

    def _convert(self, target: Target, text: str, options: ConvertFields) -> Reply:
        require_length(self._settings, text)
        asked = Options(
            n_best=options.n_best,
            context=(options.context or "")[-self._settings.max_reading_length :],
            mode=options.mode,
            input=options.input,
            segments=options.segment_candidates if options.segments else 0,
            boundaries=options.boundaries or (),
            fixed=[Choice(c.start, c.end, c.text) for c in options.fixed or ()],
            fast=options.fast,
            typos=options.typos,
            second_pass=options.second_pass,
        )
        conversion = compose(target.converter, text, asked)
        candidates = list(map(_described, conversion.candidates))
        reply: Reply = {
            "model": target.version_id,
            "reading": conversion.reading,
            "candidates": candidates,
        }
        if conversion.segments is not None:
            reply["segments"] = [
                {"reading": segment.reading, "candidates": segment.candidates}
                | ({"corrections": segment.corrections} if segment.corrections else {})
                for segment in conversion.segments
            ]
        return reply


def _described(candidate: Candidate) -> Reply:
    pause_point()
    return {
        "text": candidate.text,
        "score": candidate.score,
        "base_score": candidate.base_score,
        "words": [{"reading": r, "surface": s} for r, s in candidate.words],
    } | ({"correction": True, "reading": candidate.reading} if candidate.correction else {})
