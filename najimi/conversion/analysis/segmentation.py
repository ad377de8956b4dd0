"""Cuts text into the words that the search would have to find: the dictionary's, not Sudachi's."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import accumulate, count, islice, pairwise
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from najimi.conversion.analysis.alignment import GUESS, MAX_STATES, Aligner, Chart, align
from najimi.conversion.analysis.pieces import Piece, guess_of
from najimi.conversion.analysis.readings import read_aloud
from najimi.conversion.dictionary.lexicon import (
    NOUN,
    Entry,
    build_lexicon,
    entries_of,
)
from najimi.conversion.dictionary.system import system_dictionary
from najimi.conversion.hashing import code_points, string_keys
from najimi.conversion.model import Scoring
from najimi.conversion.search.costs import ADDED, DICTIONARY, STEP
from najimi.conversion.tables.compiler import class_entries
from najimi.conversion.tokens import CLASS_TOKENS, spell, token_of
from najimi.jit import undispatched
from najimi.lm.arrayfile import Array
from najimi.text.kana import has_kana, has_kanji, normalise_reading, normalise_width, to_narrow
from najimi.text.sentence import Sentence, Word

NEW_WORD_COST = 7_000
MAX_NEW_READING = 32
MAX_KNOWN = 1 << 17
BATCH = 128

_NO_PATH = np.empty(0, STEP)
_run_align = undispatched(align)
_known: dict[int, tuple[Word, str]] = {}  # Dictionary words by key, since most soon come again.


class Analysis(NamedTuple):
    """`path` is empty for text that came already segmented."""

    words: list[Word]
    tokens: list[str]
    new_words: list[Entry]
    path: Array


def analyse(sentences: Iterable[Sentence], *, varied: bool = False) -> list[Analysis]:
    """The words of each sentence. Kana without its text has none.

    Each step takes a batch at a time, so that its tables stay in the processor's cache.
    """
    analyses: list[Analysis] = []
    rest = iter(sentences)
    while batch := list(islice(rest, BATCH)):
        spoken = [None if s.words else _spoken(s.text or "", s.reading, varied) for s in batch]
        paths = [_align(*found) if found else _NO_PATH for found in spoken]
        analyses += [
            _described(path, *found[:2]) if found else _as_given(sentence.words)
            for sentence, found, path in zip(batch, spoken, paths, strict=True)
        ]
    return analyses


def analyse_sentence(sentence: Sentence) -> Analysis:
    return analyse([sentence])[0]


def analyse_text(text: str, reading: str | None = None, *, varied: bool = False) -> Analysis:
    """Words are spelled with narrow ASCII and full-width kana, whatever the text used."""
    found = _spoken(text, reading, varied)
    return _described(_align(*found), *found[:2]) if found else _as_given(())


def _spoken(text: str, reading: str | None, varied: bool) -> tuple[str, str, bytes] | None:
    """The reading, the text and the guesses to align, unless there is nothing."""
    text = normalise_width(text)
    pieces = read_aloud(text, varied=varied)
    spoken = "".join([piece.reading for piece in pieces])
    reading = spoken if reading is None else to_narrow(normalise_reading(reading))
    if not text or not reading:
        return None
    guesses = [p.guess for p in pieces] if spoken == reading else _guesses(pieces, spoken, reading)
    return reading, text, b"".join(guesses)


def warm_up_alignment() -> None:
    """Load the kernel, but not Sudachi: it opens in an instant, and may never be needed."""
    _align("て", "手", b"")


def _align(reading: str, text: str, guesses: bytes) -> Array:
    positions = len(reading) + 1
    chart = Chart(np.empty(positions * MAX_STATES, STEP), np.empty(positions, np.int32))
    path, codes = np.empty(positions, STEP), (code_points(reading), code_points(text))
    return path[_run_align(_aligner(), chart, *codes, np.frombuffer(guesses, GUESS), path) :]


@cache
def _aligner() -> Aligner:
    dictionary = system_dictionary()
    class_words = build_lexicon(class_entries(Scoring()))
    return Aligner(dictionary.lexicon, class_words, dictionary.connections)


def _guesses(pieces: list[Piece], spoken: str, reading: str) -> Iterator[bytes]:
    """Sudachi's pieces, laid over the real reading. They always cover the whole sentence."""
    ends = list(accumulate([len(piece.reading) for piece in pieces]))
    ends = _real_ends(pieces, ends, _matching_offsets(spoken, reading), reading)
    start = text_length = 0
    for piece, end in zip(pieces, ends, strict=True):
        text_length += len(piece.surface)
        if start < end:
            yield guess_of(end - start, text_length, piece.part)
            start, text_length = end, 0


def _real_ends(
    pieces: list[Piece], ends: list[int], offsets: dict[int, int], reading: str
) -> list[int]:
    """Where each piece ends in the real reading; 0 where it cannot be told from the next.

    Inside a run of kanji that Sudachi misread, any agreement is chance: the run stays whole.
    """
    real = [*(offsets.get(end, 0) for end in ends[:-1]), len(reading)]
    right = [reading.endswith(p.reading, 0, end) for p, end in zip(pieces, real, strict=True)]
    for at, (piece, following) in enumerate(pairwise(pieces)):
        is_misread = not (right[at] and right[at + 1])
        in_kanji = is_misread and has_kanji(piece.surface[-1]) and has_kanji(following.surface[0])
        if in_kanji or real[at] == len(reading):
            real[at] = 0
    return real


def _matching_offsets(spoken: str, reading: str) -> dict[int, int]:
    offsets = {0: 0}
    for block in Levenshtein.opcodes(spoken, reading).as_matching_blocks():
        offsets.update(zip(range(block.a, block.a + block.size + 1), count(block.b)))
    return offsets


def _described(path: Array, reading: str, text: str) -> Analysis:
    if not len(path):
        return _as_given([Word(reading, text)])
    new_words: list[Entry] = []
    described = [
        _known.get(key) or _describe(path, at, Word(reading, text), new_words)
        for at, key in enumerate(path["key"].tolist())
    ]
    words, tokens = zip(*described, strict=True)
    # A copy, or each analysis would keep the spare rows before its path alive.
    return Analysis(list(words), list(tokens), new_words, np.frombuffer(path.tobytes(), STEP))


def _describe(path: Array, at: int, whole: Word, new_words: list[Entry]) -> tuple[Word, str]:
    """A step's word and token. A guess gets its key and cost here, and may join `new_words`."""
    key, side, _, _, source, index, start, end, text_end, *_ = path.item(at)
    text_start = path["text_end"].item(at - 1) if at else 0
    word = Word(whole.reading[start:end], whole.surface[text_start:text_end])
    if source == ADDED:
        return word, CLASS_TOKENS[index]
    described = word, spell(word)
    if source == DICTIONARY:
        if len(_known) >= MAX_KNOWN:
            _known.clear()
        _known[key] = described
    else:
        path["key"][at], path["cost"][at] = string_keys(described[1:])[0], NEW_WORD_COST
        if _is_worth_adding(word):
            new_words.append(Entry(*word, side, side, NEW_WORD_COST))
    return described


def _as_given(words: Iterable[Word]) -> Analysis:
    words = [Word(*map(to_narrow, word)) if word.reading else word for word in words]
    lexicon = system_dictionary().lexicon
    new_words = [
        Entry(*word, NOUN, NOUN, NEW_WORD_COST)
        for word in words
        if _is_worth_adding(word)
        and all(entry.word != word for entry in entries_of(lexicon, word.reading))
    ]
    return Analysis(words, [token_of(word) for word in words], new_words, _NO_PATH)


def _is_worth_adding(word: Word) -> bool:
    """A word of kana, or a lone symbol. Nothing learned may rewrite what is typed as it stands."""
    if len(word.reading) > MAX_NEW_READING or len(word.surface.split()) > len(word.reading.split()):
        return False
    is_symbol = len(word.reading) == 1 and word.reading == word.surface
    return has_kana(word.reading) or (is_symbol and token_of(word) not in CLASS_TOKENS)
