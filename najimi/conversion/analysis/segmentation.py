"""Cuts text into the words that the search would have to find: the dictionary's, not Sudachi's."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from najimi.conversion.analysis.alignment import GUESS, MAX_STATES, Aligner, Chart, align
from najimi.conversion.analysis.readings import Piece, read_aloud
from najimi.conversion.dictionary.lexicon import (
    KANJI_NUMERAL,
    NOUN,
    Entry,
    build_lexicon,
    entries_of,
)
from najimi.conversion.dictionary.system import system_dictionary
from najimi.conversion.model import Scoring
from najimi.conversion.search.costs import ADDED, NOWHERE, STEP
from najimi.conversion.tables.compiler import class_entries
from najimi.conversion.tables.hashing import code_points, frozen, string_keys
from najimi.conversion.tokens import CLASS_TOKENS, spell, token_of
from najimi.jit import undispatched
from najimi.lm.arrayfile import Array
from najimi.text.kana import has_kana, has_kanji, normalise_reading, to_narrow, widen_kana
from najimi.text.sentence import Sentence, Word

NEW_WORD_COST = 7_000
MAX_NEW_READING = 32
# A guess must cost more than two or three common words, or every compound would become a word.
GUESS_COST, GUESS_COST_PER_CHARACTER = 13_000, 1_000
GUESS_COST_PER_NUMERAL = 8_000  # A number is better counted digit by digit: few ever recur whole.


_run_align = undispatched(align)


class Analysis(NamedTuple):
    """`path` is empty for text that came already segmented."""

    words: list[Word]
    tokens: list[str]
    new_words: list[Entry]
    path: Array


def analyse(sentences: Iterable[Sentence]) -> list[Analysis]:
    """The words of each sentence. Kana without its text has none.

    Equal words and tokens are one object: a copy for each use takes a gigabyte in a large corpus.
    """
    one_word: dict[Word, Word] = {}
    one_token: dict[str, str] = {}
    return [
        analysis._replace(
            words=[one_word.setdefault(word, word) for word in analysis.words],
            tokens=[one_token.setdefault(token, token) for token in analysis.tokens],
        )
        for analysis in map(analyse_sentence, sentences)
    ]


def analyse_sentence(sentence: Sentence) -> Analysis:
    if sentence.words or sentence.text is None:
        return _as_given(sentence.words)
    return analyse_text(sentence.text, sentence.reading)


def analyse_text(text: str, reading: str | None = None, *, varied: bool = False) -> Analysis:
    """Words are spelled with narrow ASCII and full-width kana, whatever the text used."""
    text = to_narrow(widen_kana(text))
    pieces = read_aloud(text, varied=varied)
    spoken = "".join(piece.reading for piece in pieces)
    reading = spoken if reading is None else to_narrow(normalise_reading(reading))
    if not text or not reading:
        return _as_given(())
    path = _align(reading, text, list(_guesses(pieces, spoken, reading)))
    return _described(path, reading, text) if len(path) else _as_given([Word(reading, text)])


def warm_up_alignment() -> None:
    """Load the kernel, but not Sudachi: it opens in an instant, and may never be needed."""
    _align("て", "手", [])


def _align(reading: str, text: str, guesses: list[tuple[int, ...]]) -> Array:
    positions = len(reading) + 1
    chart = Chart(np.empty(positions * MAX_STATES, STEP), np.empty(positions, np.int32))
    path, codes = np.empty(positions, STEP), (code_points(reading), code_points(text))
    return path[_run_align(_aligner(), chart, *codes, np.array(guesses, GUESS), path) :]


@cache
def _aligner() -> Aligner:
    dictionary = system_dictionary()
    class_words = build_lexicon(class_entries(Scoring()))
    return Aligner(dictionary.lexicon, class_words, dictionary.connections)


def _guesses(pieces: list[Piece], spoken: str, reading: str) -> Iterator[tuple[int, ...]]:
    """Sudachi's pieces, laid over the real reading. They always cover the whole sentence."""
    ends = list(accumulate(len(piece.reading) for piece in pieces))
    if spoken != reading:
        ends = _real_ends(pieces, ends, _matching_offsets(spoken, reading), reading)
    start = text_start = text_end = 0
    for piece, end in zip(pieces, ends, strict=True):
        text_end += len(piece.surface)
        if start < end:
            is_number = piece.connection_class == KANJI_NUMERAL
            each = GUESS_COST_PER_NUMERAL if is_number else GUESS_COST_PER_CHARACTER
            cost = GUESS_COST + each * (text_end - text_start)
            yield start, end, text_start, text_end, piece.connection_class, cost
            start, text_start = end, text_end


def _real_ends(
    pieces: list[Piece], ends: list[int], offsets: dict[int, int], reading: str
) -> list[int]:
    """Where each piece ends in the real reading; 0 where it cannot be told from the next.

    Inside a run of kanji that Sudachi misread, any agreement is chance: the run stays whole.
    """
    real = [*(offsets.get(end, 0) for end in ends[:-1]), len(reading)]
    right = [reading[:end].endswith(p.reading) for p, end in zip(pieces, real, strict=True)]
    for at, (piece, following) in enumerate(pairwise(pieces)):
        in_kanji = has_kanji(piece.surface[-1]) and has_kanji(following.surface[0])
        if real[at] == len(reading) or (in_kanji and not (right[at] and right[at + 1])):
            real[at] = 0
    return real


def _matching_offsets(spoken: str, reading: str) -> dict[int, int]:
    offsets = {0: 0}
    for block in Levenshtein.opcodes(spoken, reading).as_matching_blocks():
        offsets |= {block.a + k: block.b + k for k in range(block.size + 1)}
    return offsets


def _described(path: Array, reading: str, text: str) -> Analysis:
    words, tokens, new_words, text_start = [], [], [], 0
    for at, (_, side, _, _, source, index, start, end, text_end, *_) in enumerate(path.tolist()):
        word = Word(reading[start:end], text[text_start:text_end])
        words.append(word)
        tokens.append(CLASS_TOKENS[index] if source == ADDED else spell(word))
        if source == NOWHERE:
            path["key"][at], path["cost"][at] = string_keys(tokens[-1:])[0], NEW_WORD_COST
            if _is_worth_adding(word):
                new_words.append(Entry(*word, side, side, NEW_WORD_COST))
        text_start = text_end
    return Analysis(words, tokens, new_words, frozen(path))


def _as_given(words: Iterable[Word]) -> Analysis:
    words = [Word(*map(to_narrow, word)) if word.reading else word for word in words]
    lexicon = system_dictionary().lexicon
    new_words = [
        Entry(*word, NOUN, NOUN, NEW_WORD_COST)
        for word in words
        if _is_worth_adding(word)
        and all(entry.word != word for entry in entries_of(lexicon, word.reading))
    ]
    return Analysis(words, [token_of(word) for word in words], new_words, np.empty(0, STEP))


def _is_worth_adding(word: Word) -> bool:
    """A word of kana, or a lone symbol. Nothing learned may rewrite what is typed as it stands."""
    if len(word.reading) > MAX_NEW_READING:
        return False
    is_symbol = len(word.reading) == 1 and word.reading == word.surface
    return has_kana(word.reading) or (is_symbol and token_of(word) not in CLASS_TOKENS)
