"""Converting and rescoring. This is the hot path: replies are plain dicts, and there is no ORM."""

from typing import Any, Literal, NamedTuple

from pydantic import Field
from sqlalchemy import bindparam, select

from app.convert.converter import MAX_N_BEST, Converter, Mode
from app.convert.rescoring import rescore
from app.errors import InputError
from app.service.converters import Converters
from app.service.finding import no_such_version
from app.service.schemas import Input, Name
from app.settings import Settings
from app.store.database import Database, Lookup
from app.store.tables import AliasRow, VersionRow
from app.text.romaji import romaji_to_kana

# Characters times candidates. Up to here a conversion takes a few milliseconds at most.
QUICK_WORK = 2_000
QUICK_LENGTH = 200
# Bounds a batch's reply, which is built in memory, to a few hundred megabytes.
MAX_BATCH_WORK = 5_000_000
MAX_HYPOTHESES = 10_000
MAX_SCORE = 1e100

Reply = dict[str, Any]


class Options(Input):
    n_best: int = Field(10, ge=1, le=MAX_N_BEST)
    model: Name | None = None
    """An id or an alias; `default` if left out."""
    user: str | None = Field(None, max_length=200)
    """A user that has learned nothing converts like no user."""
    context: str | None = None
    """The text to the left."""
    mode: Mode = "lattice"
    """`rescore` only reorders the base's 100 best."""
    input: Literal["kana", "romaji"] = "kana"
    boundaries: list[int] | None = None
    """Offsets into the reading that no word may cross."""


class ConvertRequest(Options):
    text: str


class BatchRequest(Options):
    texts: list[str]


class Hypothesis(Input):
    words: list[str]
    score: float = Field(0.0, ge=-MAX_SCORE, le=MAX_SCORE)
    """A natural log: higher is better."""


class RescoreRequest(Input):
    hypotheses: list[Hypothesis] = Field(max_length=MAX_HYPOTHESES)
    model: Name | None = None
    """An id or an alias; `default` if left out."""
    weight: float = Field(1.0, ge=0, le=1_000)
    """How much the version's score counts against the given one."""


class Target(NamedTuple):
    """What a request's `model` came to."""

    version_id: str
    converter: Converter


class Conversions:
    def __init__(self, settings: Settings, database: Database, converters: Converters) -> None:
        self._settings, self._converters = settings, converters
        self._database_is_local = database.is_sqlite
        name = bindparam("name", type_=VersionRow.id.type)
        by_alias = select(AliasRow.model).where(AliasRow.name == name)
        by_id = select(VersionRow.id).where(VersionRow.id == name)
        self._lookup = Lookup(database, by_alias.union_all(by_id))

    def target(self, model: str | None) -> Target:
        """Every request asks the database, so a moved alias is seen by all processes at once."""
        version_id = self._resolve(model)
        return Target(version_id, self._converters.get(version_id))

    def convert(self, request: ConvertRequest) -> Reply:
        return self._convert(self.target(request.model), request.text, request)

    def convert_if_quick(self, request: ConvertRequest) -> Reply | None:
        """Convert only if nothing can take long: no network, no loading and no large search."""
        length = len(request.text)
        small = length <= QUICK_LENGTH and length * request.n_best <= QUICK_WORK
        if not (small and request.mode == "lattice" and self._database_is_local):
            return None
        version_id = self._resolve(request.model)
        converter = self._converters.if_loaded(version_id)
        return converter and self._convert(Target(version_id, converter), request.text, request)

    def convert_batch(self, request: BatchRequest) -> Reply:
        self._check_batch(request)
        target, results = self.target(request.model), []
        for index, text in enumerate(request.texts):
            try:
                results.append(self._convert(target, text, request))
            except InputError as error:
                raise InputError(f"texts[{index}]: {error}") from error
        return {"model": target.version_id, "results": results}

    def rescore(self, request: RescoreRequest) -> Reply:
        target = self.target(request.model)
        given = [(hypothesis.words, hypothesis.score) for hypothesis in request.hypotheses]
        ranked = [
            {"words": given[index][0], "score": float(score), "index": index}
            for index, score in rescore(target.converter.model, given, request.weight)
        ]
        return {"model": target.version_id, "hypotheses": ranked}

    def _resolve(self, model: str | None) -> str:
        name = model or "default"
        if row := self._lookup.first(name=name):
            return str(row[0])
        raise no_such_version(name)

    def _check_batch(self, request: BatchRequest) -> None:
        if len(request.texts) > self._settings.max_batch_texts:
            raise InputError(
                f"The batch has {len(request.texts):,} texts, and the most is "
                f"{self._settings.max_batch_texts:,} (NAJIMI_MAX_BATCH_TEXTS). Send it in parts."
            )
        if sum(map(len, request.texts)) * request.n_best > MAX_BATCH_WORK:
            raise InputError(
                f"The batch's characters times `n_best` come to more than {MAX_BATCH_WORK:,}. "
                "Send it in parts, or ask for fewer candidates."
            )

    def _convert(self, target: Target, text: str, options: Options) -> Reply:
        limit, context = self._settings.max_reading_length, options.context or ""
        if len(text) > limit:
            raise InputError(
                f"The text has {len(text):,} characters, and the most is {limit:,} "
                "(NAJIMI_MAX_READING_LENGTH). Convert it a sentence at a time."
            )
        conversion = target.converter.convert(
            romaji_to_kana(text) if options.input == "romaji" else text,
            options.n_best,
            context=context[-limit:],
            mode=options.mode,
            boundaries=options.boundaries or (),
        )
        candidates = [
            {
                "text": candidate.text,
                "score": candidate.score,
                "base_score": candidate.base_score,
                "words": [{"reading": r, "surface": s} for r, s in candidate.words],
            }
            for candidate in conversion.candidates
        ]
        return {"model": target.version_id, "reading": conversion.reading, "candidates": candidates}
