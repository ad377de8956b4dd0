"""SKK-JISYO. Lisp is never evaluated: only `concat` of plain strings is understood."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby

from najimi.errors import InputError
from najimi.text.dictionaries.entries import Entries, entry_at, implied_pos
from najimi.text.dictionaries.okurigana import E_AND_I_ROWS, real_word
from najimi.text.kana import has_kana
from najimi.text.lines import Line, Lines, Skipped
from najimi.text.parts_of_speech import ENDINGS, GODAN_ENDINGS, NOUN, SUPPRESSED
from najimi.text.sentence import DictionaryEntry

ROW = re.compile(r"(\S+)[ \t]+/(.*)")

_OKURI_KEY = re.compile("(.*[ぁ-ゖー゛])([a-z])")
_BLOCK = re.compile(r"(?<![^/])\[[ぁ-ゖ]+/((?:[^/\[\]]+/)*)\](?![^/])")
_LISP = re.compile(r"\([a-z][\w-]*[ )]", re.ASCII)
_STRING = r'"((?:[^"\\]|\\.)*)"'
_CONCAT = re.compile(rf"\(concat(?: +{_STRING})+ *\)")
_ESCAPE = re.compile(r"\\([0-7]{1,3}|.)")

# A key keeps only the first letter of the ending, so a guess takes the letter's likeliest kind.
_LETTERS = dict(zip(GODAN_ENDINGS, "ukstnmrgb", strict=True)) | {"形容詞": "i", "動詞一段": "r"}
_KINDS = {letter: (pos, ENDINGS[pos]) for pos, letter in reversed(_LETTERS.items())} | {
    "w": ("動詞ワ行五段", "う"),
    "c": ("動詞タ行五段", "つ"),
    "e": ("動詞一段", "える"),
    "d": ("動詞一段", "でる"),
    "z": ("動詞一段", "じる"),
    "j": ("動詞一段", "じる"),
}


class Skk:
    encoding = "utf-8"

    def read(self, lines: Lines, sample: Sequence[Line]) -> Entries:
        for line in lines:
            if isinstance(line, Skipped):
                yield line
            elif (text := line.text.strip()) and not text.startswith(";"):
                yield from _row(line.number, text)

    def render(self, entry: DictionaryEntry) -> str:
        if entry.pos == SUPPRESSED or (entry.pos in ENDINGS and entry.pos not in _LETTERS):
            raise InputError(f"This format has nothing like {entry.pos}.")
        key, word = entry.reading, entry.surface
        if entry.pos in _LETTERS:
            key, word = key[:-1] + _LETTERS[entry.pos], word[:-1]
        note = f";{_quote(entry.comment)}" if entry.comment else ""
        return f"{key} /{_quote(word)}{note}/"

    def assemble(self, rendered: Iterable[str], encoding: str) -> str:
        """SKK searches by bisection: okuri-ari keys must descend, and the others ascend."""
        rows = sorted((row.split(" /", 1) for row in rendered), key=lambda r: r[0].encode(encoding))
        merged = [
            (key, "".join(dict.fromkeys(words for _, words in group)))
            for key, group in groupby(rows, key=lambda row: row[0])
        ]
        lines = [
            f";; -*- mode: fundamental; coding: {encoding.replace('_', '-')} -*-",
            ";; okuri-ari entries.",
            *(f"{key} /{words}" for key, words in reversed(merged) if _OKURI_KEY.fullmatch(key)),
            ";; okuri-nasi entries.",
            *(f"{key} /{words}" for key, words in merged if not _OKURI_KEY.fullmatch(key)),
        ]
        return "\n".join(lines) + "\n"


def _row(number: int, text: str) -> Entries:
    row = ROW.fullmatch(text)
    if row is None or not row[2].strip("/"):
        yield Skipped(number, "It is not an SKK entry. Write `reading /word/word/`.")
        return
    key, body = row.groups()
    if _OKURI_KEY.fullmatch(key):
        body = _BLOCK.sub(r"\1", body)
    seen = set()
    for candidate in filter(None, body.split("/")):
        word, _, note = candidate.partition(";")
        if word not in seen:
            seen.add(word)
            yield _entry(number, key, word, _unquote(note) or "")


def _entry(number: int, key: str, word: str, comment: str) -> DictionaryEntry | Skipped:
    surface = _unquote(word)
    if surface is None:
        return Skipped(number, f"{word[:30]} is Lisp, which is never run. Write the word itself.")
    if "#" in key and re.search(r"#\d", surface):
        return Skipped(number, f"{word[:30]} is a pattern for numbers, which are built in.")
    if okuri := _OKURI_KEY.fullmatch(key):
        return _inflecting(number, okuri[1].removeprefix(">"), okuri[2], surface, comment)
    if len(key) > 1 and key.endswith(">") and not key.isascii():
        return entry_at(number, key[:-1], surface, "接頭語", comment)
    if len(key) > 1 and key.startswith(">") and not key.isascii():
        return entry_at(number, key[1:], surface, "接尾一般", comment)
    return entry_at(
        number, key, surface, implied_pos(key, surface) if has_kana(key) else NOUN, comment
    )


def _inflecting(
    number: int, stem: str, letter: str, written: str, comment: str
) -> DictionaryEntry | Skipped:
    """A word that has to be guessed may not exist, so it is never preferred to one that does."""
    stem_entry = entry_at(number, stem, written)
    if isinstance(stem_entry, Skipped):
        return stem_entry
    if word := real_word(stem_entry.reading, stem_entry.surface, letter):
        return entry_at(number, word.reading, word.surface, word.pos, comment)
    if letter not in _KINDS:
        return Skipped(number, f"The ending of {stem[:30]}{letter} is unknown. Add the whole word.")
    pos, ending = _KINDS[letter]
    if letter == "r":
        pos = "動詞一段" if written.endswith(E_AND_I_ROWS) else "動詞ラ行五段"
    guess = entry_at(number, stem + ending, written + ending, pos, comment)
    return guess if isinstance(guess, Skipped) else replace(guess, priority="general")


def _unquote(word: str) -> str | None:
    if _CONCAT.fullmatch(word):
        return _ESCAPE.sub(_unescape, "".join(re.findall(_STRING, word)))
    return None if _LISP.match(word) and word.endswith(")") else word


def _unescape(escape: re.Match[str]) -> str:
    code = escape[1]
    return chr(int(code, 8)) if code[0] in "01234567" else {"n": "\n", "t": "\t"}.get(code, code)


def _quote(word: str) -> str:
    if not re.search(r"[/;]|^[(\[\]]", word):
        return word
    escaped = re.sub(r'[/;"\\]', lambda found: f"\\{ord(found[0]):03o}", word)
    return f'(concat "{escaped}")'


SKK = Skk()
