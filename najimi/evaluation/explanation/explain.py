"""Explains one conversion, and where an expected text lost."""

import re
from collections.abc import Sequence

from najimi.conversion.candidate import Candidate
from najimi.conversion.converter import MAX_N_BEST, Converter
from najimi.conversion.differences import (
    differences,
    missing_entries,
    part,
    replaced,
    scored,
    spelled,
)
from najimi.conversion.expected_text import whole_text
from najimi.conversion.input_method.composition import Options, compose
from najimi.conversion.request import Request
from najimi.errors import InputError
from najimi.evaluation.explanation.parts import (
    SecondPassCosts,
    explained,
    parts_of,
    second_pass_costs,
)
from najimi.evaluation.explanation.schema import Cause, Expected, Explanation, Loss, Spelling
from najimi.evaluation.explanation.summary import summary
from najimi.text.kana import require_unicode
from najimi.text.sentence import Word

MAX_LENGTH = 500
CLOSE = 3.0  # One or two choices of a user's overturn this much.

_KANA = re.compile("[ぁ-ゔ]+")


def explain(
    converter: Converter, model: str, text: str, expected: str | None, options: Options
) -> Explanation:
    """`model` names the converter in the result."""
    _check(text, expected)
    reading, candidates, *_ = compose(converter, text, options)
    request = converter.request(text, options)
    compared = second_pass_costs(request)
    described = [explained(request, compared, candidate) for candidate in candidates]
    verdict = None
    if expected is not None:
        whole = whole_text(request.correcting(request.query), candidates[0], expected)
        expected = whole or expected
        if all(candidate.text != expected for candidate in candidates):
            shown = {candidate.text for candidate in candidates}
            deeper = compose(converter, text, options._replace(n_best=MAX_N_BEST)).candidates
            candidates = [*candidates, *(c for c in deeper if c.text not in shown)][:MAX_N_BEST]
        verdict = _expected(request, compared, candidates, expected)
        if whole is None and not verdict.rank:
            verdict.cause, verdict.missing_words = "reading", []
    return Explanation(
        model=model,
        reading=reading,
        candidates=described,
        expected=verdict,
        summary=summary(described[0], verdict),
    )


def _check(text: str, expected: str | None) -> None:
    if not text.strip() or not (expected is None or expected.strip()):
        raise InputError(
            "There is nothing to explain. Give a reading, and any expected text.", "field_is_empty"
        )
    require_unicode(expected or "")
    if max(len(text), len(expected or "")) > MAX_LENGTH:
        raise InputError(
            f"At most {MAX_LENGTH} characters can be explained. Give only the wrong sentence.",
            "text_too_long",
            limit=MAX_LENGTH,
        )


def _expected(
    request: Request, compared: SecondPassCosts, ranked: Sequence[Candidate], text: str
) -> Expected:
    word, first = Word(request.query.reading, text), ranked[0]
    rank = next((rank for rank, found in enumerate(ranked, 1) if found.text == text), None)
    own = scored(request.ranker, request.query, spelled(word, request.folds_numbers))
    candidate = ranked[rank - 1] if rank else own
    missing = [] if rank else missing_entries(request.ranker.scorer, word)
    expected = Expected(
        **dict(explained(request, compared, candidate)),
        rank=rank,
        missing_words=[Spelling(**entry.word._asdict()) for entry in missing],
        losses=_losses(request, compared, first, candidate),
        cause="none",
    )
    if rank != 1:
        expected.cause = _cause(request, expected)
    return expected


def _losses(
    request: Request, compared: SecondPassCosts, first: Candidate, expected: Candidate
) -> list[Loss]:
    ahead, losses = parts_of(request, compared, first), []
    for difference in differences(first, expected):
        wrong, right = part(first, difference.got), part(expected, difference.expected)
        mended = parts_of(request, compared, replaced(first, difference.got, right))
        parts = {name: round(ahead[name] - mended[name], 6) for name in ahead}
        behind = round(sum(parts.values()), 6)
        losses.append(
            Loss(
                reading=wrong.reading,
                got=wrong.text,
                expected=right.text,
                behind=behind,
                parts=parts,
            )
        )
    return sorted(losses, key=lambda loss: -loss.behind)


def _cause(request: Request, expected: Expected) -> Cause:
    query = request.query
    if not expected.rank and not _may_be_read(expected.text, query.reading):
        return "reading"
    restyler = request.restyler
    if restyler and restyler.text(expected.text, query.reading) == request.texts(1)[0]:
        return "style"
    if expected.missing_words:
        return "missing_word"
    behind = sum(loss.behind for loss in expected.losses)
    user, version = (sum(loss.parts[n] for loss in expected.losses) for n in ("user", "version"))
    searched = request.correcting(query).search(query, 1)[0].text
    if (
        request.collocations.may_change(query, searched)
        and searched != request.candidates(query, 1)[0].text
    ):
        return "version"
    # Where its words outscore the first candidate's, a remembered choice or a shortcut won.
    if request.user and user >= behind:
        return "user"
    if (other := request.other_side()) and other.texts(1)[0] == expected.text:
        return "version" if version > 0 else "scope"
    if version >= behind > 0:
        return "version"
    return "close" if behind < CLOSE else "base"


def _may_be_read(text: str, reading: str) -> bool:
    """Whether the kana that it has all stand in the reading, in their order."""
    rest = reading
    for kana in _KANA.findall(text):
        _, found, rest = rest.partition(kana)
        if not found:
            return False
    return True
