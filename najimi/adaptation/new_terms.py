"""The terms that a corpus would teach, so that someone can check and correct their readings."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby, pairwise
from typing import Literal, get_args

from najimi.conversion.analysis.pieces import Piece
from najimi.conversion.analysis.readings import read_aloud
from najimi.conversion.analysis.segmentation import analyse_sentence
from najimi.conversion.converter import MAX_READING, Converter
from najimi.conversion.hashing import string_keys
from najimi.conversion.tokens import spell
from najimi.errors import InputError
from najimi.evaluation.sampling import sample_corpus
from najimi.text.dictionaries.entries import as_typed
from najimi.text.kana import has_kanji, normalise_reading, normalise_width, to_narrow
from najimi.text.sentence import Sentence, Word
from najimi.text.spelling import sudachi

Doubt = Literal["unread", "guessed", "ambiguous"]  # The likeliest to be wrong first.

MAX_SENTENCES, MAX_EXAMINED, MAX_TERMS = 20_000, 3_000, 1_000
MAX_LENGTH = 12

_LETTERS = re.compile("[一-鿿㐀-䶿豈-﫿\U00020000-\U0003ffff々〆ぁ-ゖァ-ヶー]+")
_READING = re.compile("[ぁ-ゖー・!-~]+")


@dataclass(frozen=True)
class Term:
    surface: str
    reading: str
    count: int
    example: str
    base: str
    doubt: Doubt | None


def new_terms(sentences: Iterable[Sentence], base: Converter) -> list[Term]:
    """Those whose reading is in doubt, or that `base` gets wrong. Copies count once."""
    readings: defaultdict[str, Counter[str]] = defaultdict(Counter)
    shortest: dict[Word, tuple[Sentence, Sequence[Piece]]] = {}
    sample = sample_corpus((s for s in sentences if s.labelled), MAX_SENTENCES)
    for sentence in sorted(sample, key=lambda each: len(each.text or "")):
        for word, pieces in _nouns(sentence):
            readings[word.surface][word.reading] += 1
            shortest.setdefault(word, (sentence, pieces))
    terms = []
    for surface in sorted(readings, key=lambda each: -readings[each].total())[:MAX_EXAMINED]:
        word = Word(readings[surface].most_common(1)[0][0], surface)
        example, pieces = shortest[word]
        is_listed = bool(base.dictionary.has(string_keys([spell(word)]))[0])
        doubt = _doubt(word.reading, pieces, is_listed)
        # Alone, any homophone of a commoner word would count as new.
        typed = (example.reading or "")[:MAX_READING] if is_listed else word.reading
        if doubt or surface not in base.texts(typed, second_pass=False)[0]:
            count, written = readings[surface].total(), base.texts(word.reading)[0]
            terms.append(Term(surface, word.reading, count, example.text or "", written, doubt))
    order = (*get_args(Doubt), None)
    return sorted(terms, key=lambda term: (order.index(term.doubt), -term.count))[:MAX_TERMS]


class Rereading:
    """Gives terms other readings, wherever one stands as a word: not 京都 in 東京都."""

    def __init__(self, readings: Mapping[str, str]) -> None:
        self._readings = {
            normalise_width(term): _checked(term, kana) for term, kana in readings.items()
        }
        self._terms = re.compile("|".join(map(re.escape, sorted(self._readings, key=len)[::-1])))
        self._found: set[str] = set()

    def of(self, sentence: Sentence) -> Sentence:
        text = normalise_width(sentence.text or "")
        if not (sentence.labelled and (matches := list(self._terms.finditer(text)))):
            return sentence
        reading, words = normalise_reading(sentence.reading or ""), list(sentence.words)
        offsets = _offsets(sentence)
        for match in reversed(matches):
            if (start := match.start()) in offsets and (end := match.end()) in offsets:
                self._found.add(match[0])
                kana = self._readings[match[0]]
                reading = reading[: offsets[start]] + kana + reading[offsets[end] :]
                words = _with_word(words, start, Word(kana, match[0]))
        return replace(sentence, reading=reading, words=tuple(words))

    def require_all_found(self) -> None:
        if missing := sorted(self._readings.keys() - self._found):
            raise InputError(
                f"No sentence of the corpus has the word {missing[0]}, so nothing was changed. "
                "Write it as the list of the corpus's terms does.",
                "term_not_found",
                word=missing[0],
            )


def _nouns(sentence: Sentence) -> Iterator[tuple[Word, Sequence[Piece]]]:
    """Each noun with kanji, read as the sentence has it."""
    pieces = read_aloud(normalise_width(sentence.text or ""))
    reading, offsets = normalise_reading(sentence.reading or ""), _offsets(sentence, pieces)
    starts = list(accumulate((len(piece.surface) for piece in pieces), initial=0))
    for first, last in _noun_spans(pieces):
        start, end = starts[first], starts[last]
        surface = "".join(piece.surface for piece in pieces[first:last])
        is_term = 1 < len(surface) <= MAX_LENGTH and has_kanji(surface)
        if is_term and offsets.get(start, len(reading)) < offsets.get(end, 0):
            yield Word(reading[offsets[start] : offsets[end]], surface), pieces[first:last]


def _noun_spans(pieces: Sequence[Piece]) -> Iterator[tuple[int, int]]:
    """A word that the analyser lacks falls into single kanji, so those stay together."""
    for kind, run in groupby(range(len(pieces)), lambda at: _kind(pieces[at])):
        places = list(run)
        if kind == "kanji":
            follows_number = places[0] and pieces[places[0] - 1].part[1] == "数詞"
            first, last = pieces[places[0]], pieces[places[-1]]
            is_last_loose = last.part[0] == "接頭辞" or last.surface == "等"
            if not (follows_number or first.part[0] == "接尾辞"):
                yield places[0], places[-1] + (not is_last_loose)
        elif kind == "noun":
            yield from ((at, at + 1) for at in places)


def _kind(piece: Piece) -> Literal["kanji", "noun"] | None:
    if not _LETTERS.fullmatch(piece.surface) or piece.part[1] == "数詞":
        return None
    if len(piece.surface) == 1 and has_kanji(piece.surface):
        return (
            "kanji" if piece.part[0] in ("名詞", "接頭辞", "接尾辞", "記号", "補助記号") else None
        )
    return "noun" if piece.part[0] == "名詞" else None


def _doubt(reading: str, pieces: Sequence[Piece], is_listed: bool) -> Doubt | None:
    if has_kanji(reading):
        return "unread"
    if reading != "".join(piece.reading for piece in pieces):
        return None  # Someone gave it.
    if len(pieces) > 1:
        return None if is_listed else "guessed"
    names = (w for w in sudachi().lookup(pieces[0].surface) if w.part_of_speech()[2] == "人名")
    is_name = pieces[0].part[2] == "人名"
    return "ambiguous" if is_name and len({word.reading_form() for word in names}) > 1 else None


def _offsets(sentence: Sentence, pieces: Sequence[Piece] | None = None) -> dict[int, int]:
    """For each place in the text where a word begins or ends, the same place in the reading."""
    pieces = read_aloud(normalise_width(sentence.text or "")) if pieces is None else pieces
    reading = to_narrow(normalise_reading(sentence.reading or ""))
    is_derived = not sentence.words and reading == "".join(piece.reading for piece in pieces)
    words: Sequence[Piece | Word] = pieces if is_derived else analyse_sentence(sentence).words
    in_text = accumulate((len(word.surface) for word in words), initial=0)
    in_reading = accumulate((len(word.reading) for word in words), initial=0)
    offsets = dict(zip(in_text, in_reading, strict=True))
    # The dictionary has whole phrases too, such as 再校を. Their kana are read as they stand.
    for word, (start, end) in zip(words, pairwise(list(offsets)), strict=False):
        if not is_derived and not sentence.words and (kana := re.search("[ぁ-ゖ]+$", word.surface)):
            offsets.setdefault(start + kana.start(), offsets[end] - len(kana[0]))
    return offsets


def _with_word(words: list[Word], start: int, term: Word) -> list[Word]:
    """For text that came cut into words: the term takes the place of those that spell it."""
    if not words:
        return words
    starts = list(accumulate((len(word.surface) for word in words), initial=0))
    return [*words[: starts.index(start)], term, *words[starts.index(start + len(term.surface)) :]]


def _checked(term: str, reading: str) -> str:
    kana = normalise_reading(as_typed(reading))
    if not _READING.fullmatch(to_narrow(kana)) or kana.isascii():
        raise InputError(
            f"The reading of {term} is not kana. Spell it in hiragana, katakana or romaji.",
            "reading_is_not_kana",
            word=term,
        )
    return kana
