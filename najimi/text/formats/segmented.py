"""Text already cut into words: `surface/reading` tokens, or bare words in any language."""

import re
from collections.abc import Sequence

from najimi.text.formats.found import JAPANESE, KANJI, Findings, Found, could_spell
from najimi.text.kana import has_kana, normalise_reading
from najimi.text.lines import Line, Lines, Skipped, share
from najimi.text.sentence import Sentence, Word

MAX_MEAN_WORD_LENGTH = 3.5
MAX_JAPANESE_WORD = 30

# KyTea writes surface/part of speech/reading.
_PART_OF_SPEECH = re.compile("/(?:.{1,3}詞|語尾|接[頭尾]辞|(?:補助)?記号)$")
# Text prepared for other toolkits may mark where a sentence starts and ends. A line does that here.
_SENTENCE_MARKS = re.compile(r"^\s*<s>(?!\S)|(?<!\S)</s>\s*$")
# What no word holds, but a line of a log, a table or base64 does.
_DATA = re.compile(r"[!-~]{40}|\w[,;=|\\]\w|\d[-/:]\d+[-/:]\d|[{}]")


def looks_segmented(texts: Sequence[str]) -> bool:
    pairs = [_word(token) if "/" in token else None for token in _tokens(texts)]
    spelt = (pair and has_kana(pair.reading) and could_spell(*pair) for pair in pairs)
    return share(pairs) > 0.6 and share(spelt) > 0.4


def looks_like_words(texts: Sequence[str]) -> bool:
    japanese = [text for text in texts if JAPANESE.search(text)]
    if len(japanese) <= 0.02 * len(texts):
        has_letters = share(any(map(str.isalpha, text)) for text in texts) > 0.5
        return has_letters and share(map(_DATA.search, _tokens(texts))) < 0.25
    tokens = [token for token in _tokens(japanese) if JAPANESE.search(token)]
    spaced = share(len(text.split()) > 1 for text in japanese) > 0.7
    return spaced and sum(map(len, tokens)) <= MAX_MEAN_WORD_LENGTH * len(tokens)


def _tokens(texts: Sequence[str]) -> list[str]:
    return [token for text in texts for token in text.split()]


def read_segmented(lines: Lines, sample: Sequence[Line]) -> Findings:
    for line in lines:
        if isinstance(line, Skipped):
            yield line
        elif words := tuple(map(_word, line.text.split())):
            readings, surfaces = ("".join(side) for side in zip(*words, strict=True))
            if unread := next((word for word in words if KANJI.search(word.reading)), None):
                reason = f"{unread.surface[:20]} has no reading in kana. Write surface/reading."
                yield Skipped(line.number, reason)
            else:
                yield Found(line.number, Sentence(readings, surfaces, words=words))


def _word(token: str) -> Word:
    surface, _, reading = token.rpartition("/")
    if token == "///":
        return Word("/", "/")
    if not surface or not reading:
        return Word(normalise_reading(token), token)
    return Word(normalise_reading(reading), _PART_OF_SPEECH.sub("", surface) or surface)


def read_words(lines: Lines, sample: Sequence[Line]) -> Findings:
    for line in lines:
        if isinstance(line, Skipped):
            yield line
        elif tokens := _SENTENCE_MARKS.sub("", line.text).split():
            if any(len(token) > MAX_JAPANESE_WORD and has_kana(token) for token in tokens):
                reason = "It is not cut into words. If the file is prose, set `format` to text."
                yield Skipped(line.number, reason)
                continue
            text = ("" if JAPANESE.search(line.text) else " ").join(tokens)
            words = tuple(Word("", token) for token in tokens)
            yield Found(line.number, Sentence(None, text, words=words))
