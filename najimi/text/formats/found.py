"""What every corpus reader yields, and the rules that all of them share."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from najimi.text.kana import has_kana, normalise_reading
from najimi.text.lines import Skipped, checked_line
from najimi.text.ruby import ruby_within, take_ruby
from najimi.text.sentence import Sentence
from najimi.text.spelling import could_be_read
from najimi.text.splitting import sentence_spans

# 々 and 〆 are left out: people type them as symbols.
KANJI = re.compile("[\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]")
JAPANESE = re.compile(f"[ぁ-ゖァ-ヺｦ-ﾝ]|{KANJI.pattern}")
NO_JAPANESE = "It holds no Japanese. For other languages, set `format` to words."


class Found(NamedTuple):
    line: int
    sentence: Sentence


Findings = Iterator[Found | Skipped]


def plain(number: int, paragraph: str) -> Findings:
    """The sentences of a paragraph, whose readings are still to be derived."""
    if JAPANESE.search(paragraph):
        text, rubies = take_ruby(paragraph)
        for start, end in sentence_spans(text):
            ruby = ruby_within(rubies, start, end) if rubies else ()
            yield Found(number, Sentence(None, text[start:end], ruby=ruby))
    elif paragraph.strip():
        yield Skipped(number, NO_JAPANESE)


def extracted(number: int, paragraphs: Iterable[str]) -> Findings:
    """As `plain`, for text taken out of markup, which is unchecked and has figures among it."""
    for paragraph in paragraphs:
        line = checked_line(number, re.sub("[\t\r\n]", " ", paragraph))
        if isinstance(line, Skipped):
            yield line
        elif JAPANESE.search(line.text):
            findings = plain(number, line.text)
            yield from (f for f in findings if isinstance(f, Found) and _has_words(f.sentence))
        elif re.search(r"[^\W\d_]{2}", line.text):
            yield Skipped(number, "It holds no Japanese.")


def _has_words(sentence: Sentence) -> bool:
    return JAPANESE.search(sentence.text or "") is not None


def kana_only(number: int, reading: str) -> Found | Skipped:
    if kanji := KANJI.search(reading):
        return Skipped(
            number,
            f"It holds the kanji {kanji[0]}, in a file of readings. "
            "If the file is ordinary text, set `format` to text.",
        )
    return Found(number, Sentence(normalise_reading(reading), None))


def labelled(number: int, reading: str, answers: Sequence[str]) -> Found | Skipped:
    """A reading with its text and any other accepted answers. Never split into sentences."""
    if not reading:
        return Skipped(number, "It has no reading. Give both a reading and a text.")
    if not answers or not answers[0]:
        return Skipped(number, "It has no text. Give both a reading and a text.")
    text = answers[0]
    if kanji := KANJI.search(reading):
        return Skipped(number, f"The reading holds the kanji {kanji[0]}. Spell it in kana.")
    if not has_kana(reading) and re.search("[A-Za-z]", reading) and _fold(reading) != _fold(text):
        return Skipped(number, "The reading is not kana. Spell it in hiragana or katakana.")
    if has_kana(reading) and not could_be_read(text, reading):
        return Skipped(number, "Its reading cannot be that of its text. Correct one of the two.")
    others = tuple(dict.fromkeys(a for a in answers[1:] if a and a != text)) if answers[1:] else ()
    return Found(number, Sentence(normalise_reading(reading), text, others))


def could_spell(reading: str, text: str) -> bool:
    """Whether the text's hiragana all appear in the reading, in order, as they must."""
    if KANJI.search(reading) or not has_kana(reading) or not JAPANESE.search(text):
        return bool(reading) and _fold(reading) == _fold(text) and not KANJI.search(text)
    rest = iter(normalise_reading(reading))
    return all(character in rest for character in text if "ぁ" <= character <= "ゖ")


def _fold(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()
