"""Turns corrections into rules, which `najimi.conversion.collocations` applies.

Each word that was wrong is tied to the nearest content word of its correction, or of the text to
its left. Where that does not bring the right text first, as when two corrections pull the same pair
apart, the words on its other side are tried, and last the whole text.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from najimi.conversion.analysis.folded import analysis_of
from najimi.conversion.candidate import Candidate
from najimi.conversion.collocation_index import LINK, Match
from najimi.conversion.converter import Converter
from najimi.conversion.corrections import Collocation, Correction, Rule, Stem
from najimi.conversion.dictionary.lexicon import entries_of
from najimi.conversion.dictionary.roles import ROLES, Role, inflects
from najimi.conversion.differences import differences, missing_entries, part, spelled
from najimi.conversion.expected_text import is_abbreviation, whole_text
from najimi.conversion.input_method.bunsetsu import bunsetsu_starts
from najimi.conversion.left_context import MAX_CONTEXT, current_sentence
from najimi.conversion.model import Model
from najimi.conversion.options import Options
from najimi.conversion.paths import joined
from najimi.conversion.request import Request
from najimi.errors import InputError
from najimi.progress import Progress
from najimi.text.sentence import Word

POOL = 20  # The parent's candidates in which to look for its own way to cut the right text.

_CONTENT = re.compile(r"[^\Wぁ-ゖー]")
_NO_INPUT = Correction("", "")
_ENDING = re.compile("[ぁ-ゖ]*$")


class _Unit(NamedTuple):
    """Words of a text, from `first` up to `last`."""

    first: int
    last: int


def fitted(parent: Converter, corrections: Sequence[Correction], progress: Progress) -> Model:
    """The parent with these too. Each replaces any that the parent has for the same input.

    Those that release 0.2.0 made as weights are made again, as rules.
    """
    inputs = {correction.input for correction in corrections}
    kept = tuple(rule for rule in parent.model.rules if rule.correction.input not in inputs)
    weighted = [c for layer in parent.model.layers for c in layer.corrections]
    layers = tuple(layer for layer in parent.model.layers if not layer.corrections)
    start = parent.derive(replace(parent.model, layers=layers, rules=kept, style=None))
    every = [*(c for c in weighted if c.input not in inputs), *corrections]
    targets = [_Target(start, c) for c in progress.over(every, "Reading the corrections")]
    unsettled = targets
    for widen in (_Target.tie_both_sides, _Target.tie_whole_text):
        # A rule's own input always gives its text, which would hide what its collocations do.
        tried = (target.rule._replace(correction=_NO_INPUT) for target in targets)
        converter = start.derive(replace(start.model, rules=(*kept, *tried)))
        if not (unsettled := [target for target in unsettled if not target.holds_in(converter)]):
            break
        for target in unsettled:
            widen(target)
    rules = (*kept, *(target.rule for target in targets))
    return replace(start.model, rules=rules, style=parent.model.style)


def completed(parent: Converter, correction: Correction) -> Correction:
    """With the text of its whole reading, if it gives only a part's."""
    request = _request(parent, correction)
    query = request.query
    text = whole_text(request.correcting(query), request.candidates(query, 1)[0], correction.text)
    if text is None:
        raise InputError(
            f"In the correction {correction}, the text spells neither the reading nor a part of "
            "it. Check both.",
            "text_is_not_the_reading",
            correction=str(correction),
        )
    return correction._replace(text=text)


class _Target:
    """One correction. Its `text` has the words of the context's last sentence before its own."""

    def __init__(self, parent: Converter, correction: Correction) -> None:
        own, folded = _request(parent, correction), parent.folds_numbers
        word = Word(own.query.reading, correction.text)
        self.rule = Rule(correction, any_context=True)
        self._wrong: list[tuple[Request, Candidate, _Unit]] = []
        if is_abbreviation(word):  # As words, it would turn up inside sentences.
            return
        listed = own.candidates(own.query, POOL)
        right = next((c for c in listed if c.text == word.surface), None) or spelled(word, folded)
        lead = lead_of(correction.context, folded)
        self._own, self._text = len(lead.path), joined([lead, right], 0, 0)
        self._is_content = content_words(self._text)
        for request in _requests(parent, correction):
            best = request.candidates(request.query, 1)[0]
            places = (difference.expected for difference in differences(best, right))
            units = (_Unit(at.start + self._own, at.stop + self._own) for at in places)
            self._wrong += [(request, best, unit) for unit in units]
        for request, best, stretch in self._wrong:
            for unit in self._content_runs(stretch):
                self._tie(request, best, unit, self._partners(unit)[:1])
        is_phrase = len(self._content_runs(_Unit(self._own, len(self._text.path)))) > 1
        # A new word that sounds like a known one stays beside its partner, or it could displace it.
        new = missing_entries(own.ranker.scorer, word)
        new = [e for e in new if not entries_of(parent.dictionary.lexicon, e.reading)]
        self.rule = self.rule._replace(new_words=tuple(new), any_context=is_phrase)

    def holds_in(self, converter: Converter) -> bool:
        reading, text, context = self.rule.correction
        return not self._wrong or converter.texts(reading, context=context) == [text]

    def tie_both_sides(self) -> None:
        for request, best, stretch in self._wrong:
            self._tie(request, best, stretch, self._partners(stretch))

    def tie_whole_text(self) -> None:
        if self.rule.any_context:
            request, best, _ = self._wrong[0]
            first, *_, last = self._content_runs(_Unit(self._own, len(self._text.path)))
            self._add(request, best, first, _Unit(first.last, last.last))

    def _tie(self, request: Request, best: Candidate, unit: _Unit, partners: list[_Unit]) -> None:
        for partner in partners:
            self._add(request, best, *sorted((unit, partner)))
        if not partners and not any(self._is_content[self._own : unit.first]):
            self._add(request, best, *self._with_the_rest(unit))
        promoted = dict.fromkeys([*self.rule.promoted, self._word(unit)])
        self.rule = self.rule._replace(promoted=tuple(promoted))

    def _with_the_rest(self, unit: _Unit) -> tuple[_Unit | None, _Unit]:
        """In a text of kana, the phrase beside it is its partner. Only a lone word has none."""
        starts = [at for at in bunsetsu_starts(self._text) if at >= self._own]
        if before := [at for at in starts if at < unit.first]:
            return _Unit(before[-1], unit.first), unit
        after = [*(at for at in starts if at >= unit.last), len(self._text.path)]
        return (unit, _Unit(*after[:2])) if len(after) > 1 else (None, unit)

    def _add(self, request: Request, best: Candidate, first: _Unit | None, second: _Unit) -> None:
        stem = first and self._stem(first)
        lead = self._word(_Unit(first.first, second.first)).surface if first else ""
        new = Collocation(stem, lead[len(stem.surface) if stem else 0 :], self._stem(second), 0)
        start = self._start(first) if first and first.first >= self._own else None
        gap = request.correcting(request.query).gap(Match(new, start, self._start(second)), best)
        gaps = {old[:-1]: old.gap for old in self.rule.collocations}
        gaps[new[:-1]] = max(round(gap, 2), gaps.get(new[:-1], 0))
        collocations = tuple(Collocation(*words, gap) for words, gap in gaps.items())
        self.rule = self.rule._replace(collocations=collocations)

    def _content_runs(self, stretch: _Unit) -> list[_Unit]:
        """Or the stretch itself, if it is all kana."""
        groups = groupby(range(*stretch), self._is_content.__getitem__)
        runs = (list(run) for is_content, run in groups if is_content)
        return [_Unit(run[0], run[-1] + 1) for run in runs] or [stretch]

    def _partners(self, unit: _Unit) -> list[_Unit]:
        """The nearest content word on each side, the more telling first.

        The correction's own come before the context's, which the next input may not have.
        """
        content = [at for at, is_content in enumerate(self._is_content) if is_content]
        before = [self._with_affix(at, -1) for at in content if at < unit.first][-1:]
        after = [self._with_affix(at, 1) for at in content if at >= unit.last][:1]

        def rank(partner: _Unit) -> tuple[bool, bool, bool, int]:
            one, other = sorted((unit, partner))
            link = self._word(_Unit(one.last, other.first)).surface
            rarity = int(self._text.path["cost"][partner.first : partner.last].sum())
            return partner.first < self._own, not link.isalpha() and bool(link), bool(link), -rarity

        near = (p for p in before + after if p.first >= self._own or self._is_linked(p, unit))
        return sorted(near, key=rank)

    def _is_linked(self, first: _Unit, second: _Unit) -> bool:
        return bool(LINK.fullmatch(self._word(_Unit(first.last, second.first)).surface))

    def _with_affix(self, at: int, step: int) -> _Unit:
        """等 or 第 says too little by itself, so it takes the word that it belongs to."""
        role, other = ROLES[self._text.path["left"][at]], at + step
        belongs = role is (Role.SUFFIX if step < 0 else Role.PREFIX)
        is_beside = 0 <= other < len(self._is_content) and (other < self._own) == (at < self._own)
        if belongs and is_beside and self._is_content[other]:
            return _Unit(min(at, other), max(at, other) + 1)
        return _Unit(at, at + 1)

    def _stem(self, unit: _Unit) -> Stem:
        reading, surface = self._word(unit)
        if unit.last - unit.first > 1 or not inflects(self._text.path["right"][unit.first]):
            return Stem(reading, surface)
        stem = _ENDING.sub("", surface) or surface[: max(len(surface) - 1, 2)]
        if not reading.endswith(ending := surface[len(stem) :]):
            return Stem(reading, surface)
        return Stem(reading.removesuffix(ending), stem, inflects=True)

    def _word(self, unit: _Unit) -> Word:
        words = part(self._text, slice(*unit))
        return Word(words.reading, words.text)

    def _start(self, unit: _Unit) -> int:
        """In the correction's own reading."""
        return len(self._word(_Unit(self._own, unit.first)).reading)


def _request(converter: Converter, correction: Correction) -> Request:
    return converter.request(correction.reading, Options(context=correction.context))


def _requests(parent: Converter, correction: Correction) -> Iterator[Request]:
    """The base's mistakes come back wherever a version's scope does not reach, and those that the
    second pass repairs come back in another sentence.
    """
    for converter in (parent, parent.base) if parent.model.layers else (parent,):
        for second_pass in (True, False) if converter.model.network else (True,):
            options = Options(context=correction.context, second_pass=second_pass)
            yield converter.request(correction.reading, options)


def lead_of(context: str, folded: bool) -> Candidate:
    text = current_sentence(context[-MAX_CONTEXT:])
    analysis = analysis_of(text, folded=folded)
    reading = "".join(word.reading for word in analysis.words)
    if len(analysis.path) and analysis.path["text_end"][-1] == len(text):
        return Candidate(text, 0, 0, reading, analysis.path)
    return Candidate("", 0, 0, "", analysis.path[:0])


def content_words(text: Candidate) -> list[bool]:
    """Words in kana count only in a text with too few others: they are mostly grammar."""
    written = [bool(_CONTENT.search(word.surface)) for word in text.words]
    if sum(written) > 1:
        return written
    roles = (ROLES[side] for side in text.path["left"].tolist())
    return [
        is_written or (role in (Role.STEM, Role.SURU_NOUN) and len(word.surface) > 2)
        for is_written, role, word in zip(written, roles, text.words, strict=True)
    ]
