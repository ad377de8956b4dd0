"""What a user changed in a conversion, cut down to what a correction or a style would need."""

import re
from collections.abc import Iterable, Iterator
from itertools import takewhile
from typing import Literal, NamedTuple

from najimi.adaptation.correction.fitting import content_words, lead_of
from najimi.conversion.candidate import Candidate
from najimi.conversion.differences import differences, part, spelled
from najimi.conversion.paths import joined
from najimi.conversion.personal_data.detection import find
from najimi.conversion.restyling.restyler import as_written
from najimi.conversion.restyling.spellings import Spellings, faults_of, pairs_of
from najimi.conversion.restyling.variants import are_variants, lemmas_in
from najimi.text.kana import normalise_reading
from najimi.text.sentence import Sentence, Word
from najimi.text.style import MAX_SPELLING, Spelling

MAX_DISTANCE = 3  # Words, from the changed ones to the content word that goes with them.
MAX_CHANGES = 5  # With more, the text was written anew.

_OKURIGANA = re.compile("(?<=[^ぁ-ゖ])[ぁ-ゖ]+")

Kind = Literal["phrase", "word", "spelling"]


class Change(NamedTuple):
    """A `phrase` has a content word beside the changed ones, and a `word` had none near.

    A `spelling` is the same word written otherwise, and is given in its dictionary form.
    """

    kind: Kind
    reading: str
    offered: str
    text: str


def changes_in(reading: str, offered: str, text: str, context: str = "") -> list[Change]:
    """None that touches personal data."""
    reading = normalise_reading(reading)
    if offered == text or not (reading and offered and text):
        return []
    lead = lead_of(context, folded=True)
    old, new = (
        joined([lead, spelled(Word(reading, t), folded=True)], 0, 0) for t in (offered, text)
    )
    private = [span[:2] for span in find(new.text)]
    offsets = new.text_offsets
    found = [
        change
        for change, words in _changes(old, new)
        if not any(a < offsets[words.stop] and offsets[words.start] < z for a, z in private)
        and max(map(len, change)) <= MAX_SPELLING
    ]
    return list(dict.fromkeys(found)) if len(found) <= MAX_CHANGES else []


def times_kept(change: Change, confirmed: Iterable[Sentence]) -> int:
    """How many of the texts hold what the change would replace."""
    if change.kind != "spelling":
        return sum(
            change.reading in (each.reading or "") and change.offered in (each.text or "")
            for each in confirmed
        )
    spelling = Spelling(change.offered, change.text)
    rule, stems = Spellings([spelling]), [pair.avoid for pair in pairs_of(spelling)]
    return sum(
        any(rule.edits(as_written(text, each.reading)))
        for each in confirmed
        if (text := each.text) and any(stem in text for stem in stems)
    )


def _changes(old: Candidate, new: Candidate) -> Iterator[tuple[Change, slice]]:
    is_content, is_break = content_words(new), [not word.surface.isalnum() for word in new.words]
    for got, words in differences(old, new):
        was, now = part(old, got), part(new, words)
        if spelling := _spelling(
            was.text, now.text, new.text[len(part(new, slice(words.stop)).text) :]
        ):
            yield spelling, words
            continue
        distance, partner = _nearest(words, is_content, is_break)
        is_phrase = sum(is_content[words]) > 1
        if is_phrase or distance > MAX_DISTANCE:
            yield Change("phrase" if is_phrase else "word", now.reading, was.text, now.text), words
        else:
            whole = slice(min(partner, words.start), max(partner + 1, words.stop))
            left, right = (
                part(new, slice(*ends)).text
                for ends in ((whole.start, words.start), (words.stop, whole.stop))
            )
            phrase = part(new, whole)
            yield Change("phrase", phrase.reading, left + was.text + right, phrase.text), whole


def _nearest(words: slice, is_content: list[bool], is_break: list[bool]) -> tuple[int, int]:
    """The distance and the index of a content word with no punctuation before it."""
    found = [(MAX_DISTANCE + 1, 0)]
    for side in (range(words.start - 1, -1, -1), range(words.stop, len(is_content))):
        within = takewhile(lambda at: not is_break[at], side)
        found += [(steps, at) for steps, at in enumerate(within, 1) if is_content[at]]
    return min(found)


def _spelling(old: str, new: str, following: str) -> Change | None:
    """What follows helps to tell a form from a word: 出来 before ます."""
    before, after = (list(lemmas_in(text + following)) for text in (old, new))
    differing = [pair for pair in zip(before, after, strict=False) if pair[0][0] != pair[1][0]]
    if len(before) != len(after) or len(differing) != 1:
        return None
    (was, old_form), (now, new_form) = differing[0]
    if was.word != now.word and _OKURIGANA.sub("", old_form) == _OKURIGANA.sub("", new_form):
        # They were typed alike, so 行った is the word that 行なった plainly is.
        known = now if len(new_form) > len(old_form) else was
        was, now = (
            known._replace(spelling=f[:-1] + known.spelling[-1]) for f in (old_form, new_form)
        )
    if not are_variants(was, now) or faults_of([Spelling(was.spelling, now.spelling)]):
        return None
    return Change("spelling", now.reading, was.spelling, now.spelling)
