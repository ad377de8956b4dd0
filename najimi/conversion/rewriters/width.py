"""The same letters in another width or case: ｐｄｆ, PDF, Pdf, and half-width katakana."""

import re

import jaconv

from najimi.text.kana import has_kana, to_katakana, to_narrow

_ASCII = re.compile("[!-~！-｝]")
_KATAKANA = re.compile("[ァ-ヴ][ァ-ヴー・]*")
_TO_WIDE = {code: code - ord("!") + ord("！") for code in range(ord("!"), ord("~") + 1)}
_LETTERS = re.compile("[A-Za-z]+")


def to_wide(text: str) -> str:
    return text.translate(_TO_WIDE)


def half_width(reading: str) -> list[str]:
    """Half-width katakana, which banks' forms still ask for. Nothing for a reading without kana."""
    if not has_kana(reading):
        return []
    return [jaconv.z2h(to_katakana(reading), kana=True, ascii=True, digit=True)]


def widths(reading: str, best: str) -> list[str]:
    """Variants of the best candidate, so that pdfを keeps its particle and 3本 its counter."""
    if _KATAKANA.fullmatch(best):
        return half_width(best)
    if not _ASCII.search(best) or not _ASCII.search(reading):
        return []
    narrow = to_narrow(best)
    cases = [
        narrow,
        _LETTERS.sub(lambda word: word[0].upper(), narrow),
        _LETTERS.sub(lambda word: word[0].capitalize(), narrow),
        _LETTERS.sub(lambda word: word[0].lower(), narrow),
    ]
    return cases + list(map(to_wide, cases))
