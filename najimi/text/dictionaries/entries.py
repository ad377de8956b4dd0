"""What makes a dictionary entry valid, whichever format it came from."""

import re
from collections.abc import Iterator

from najimi.errors import InputError
from najimi.text.formats.found import JAPANESE, KANJI
from najimi.text.kana import normalise_reading, to_narrow
from najimi.text.lines import Skipped, checked_line
from najimi.text.parts_of_speech import ABBREVIATION, EMOTICON, NOUN, dictionary_form, normalise_pos
from najimi.text.romaji import romaji_to_kana
from najimi.text.ruby import bare
from najimi.text.sentence import DictionaryEntry
from najimi.text.spelling import could_be_read
from najimi.threads import pause_point

MAX_FIELD_LENGTH = 300

_KANA = re.compile("[ぁ-ゖー]+")
_FACE = re.compile(r"[(（][^()（）]*[^\w\s()（）][^()（）]*[)）]|^[\W_]{3,}$")

Entries = Iterator[DictionaryEntry | Skipped]


def make_entry(reading: str, surface: str, pos: str = NOUN, comment: str = "") -> DictionaryEntry:
    """An entry with its reading in hiragana, in dictionary form, under Mozc's part of speech."""
    reading = normalise_reading(_checked("reading", reading).strip())
    surface = _checked("word", surface)
    surface = surface.strip() or surface.strip(" ")  # a full-width space can be the word itself
    if not reading or not surface:
        raise InputError(
            f"It has no {'word' if reading else 'reading'}. Give both.", "field_is_empty"
        )
    if kanji := KANJI.search(reading):
        raise InputError(
            f"The reading holds the kanji {kanji[0]}. Spell it in kana.",
            "reading_has_kanji",
            kanji=kanji[0],
        )
    pos = normalise_pos(pos)
    return DictionaryEntry(*dictionary_form(reading, surface, pos), pos, one_line(comment))


def as_typed(reading: str) -> str:
    """What an input method sends for a reading that someone wrote in a form.

    >>> [as_typed(reading) for reading in ("tanaka", "やまだ　はなこ", "pdf")]
    ['たなか', 'やまだはなこ', 'pdf']
    """
    reading = re.sub("[ \u3000]", "", reading[: 2 * MAX_FIELD_LENGTH])
    keys = to_narrow(reading)
    is_romaji = re.fullmatch("[a-z][a-z'-]*", keys) and _KANA.fullmatch(
        kana := romaji_to_kana(keys)
    )
    return kana if is_romaji else reading


def entry_at(line: int, *fields: str) -> DictionaryEntry | Skipped:
    pause_point()
    try:
        return make_entry(*fields)
    except InputError as error:
        return Skipped(line, str(error))


def implied_pos(reading: str, surface: str) -> str:
    """For a format without parts of speech, where a word may stand for a whole phrase.

    >>> implied_pos("おせわ", "いつもお世話になっております。"), implied_pos("にこ", "(^_^)")
    ('短縮よみ', '顔文字')
    """
    surface = surface[:MAX_FIELD_LENGTH]
    if _FACE.search(surface) and not KANJI.search(surface):
        return EMOTICON
    is_phrase = JAPANESE.search(surface) and not could_be_read(surface, reading[:MAX_FIELD_LENGTH])
    return ABBREVIATION if is_phrase or "@" in surface[1:] or "://" in surface else NOUN


def one_line(comment: str) -> str:
    """A comment is not worth losing its entry for, so it is trimmed to what every format holds."""
    printable = "".join(
        c if c.isprintable() or c == "\u3000" else " "
        for c in comment.lstrip()[: 2 * MAX_FIELD_LENGTH]
    )
    return printable.replace("\ufffd", " ").strip()[:MAX_FIELD_LENGTH].rstrip()


def _checked(name: str, text: str) -> str:
    if len(text) > MAX_FIELD_LENGTH:
        raise InputError(
            f"The {name} is longer than {MAX_FIELD_LENGTH} characters. Shorten it.",
            "text_too_long",
            limit=MAX_FIELD_LENGTH,
        )
    if any(character in text.strip() for character in "\t\r\n"):
        raise InputError(
            f"The {name} holds a tab or a line break. Keep it to one line.", "unusable_character"
        )
    line = checked_line(0, text.strip("\t\r\n"))
    if isinstance(line, Skipped):
        raise InputError(f"The {name} cannot be used. {line.reason}", "unusable_character")
    return bare(line.text)
