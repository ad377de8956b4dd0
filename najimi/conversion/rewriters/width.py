"""The same letters in another width or case: ｐｄｆ, PDF, Pdf, and half-width katakana."""

import re

import jaconv

from najimi.text.kana import to_narrow

_ASCII = re.compile("[!-~！-｝]")
_KATAKANA = re.compile("[ァ-ヴ][ァ-ヴー・]*")
_TO_WIDE = {code: code - ord("!") + ord("！") for code in range(ord("!"), ord("~") + 1)}
_LETTERS = re.compile("[A-Za-z]+")


def widths(reading: str, best: str) -> list[str]:
    """Variants of the best candidate, so that pdfを keeps its particle and 3本 its counter."""
    if _KATAKANA.fullmatch(best):
        return [jaconv.z2h(best, kana=True, ascii=False, digit=False)]
    if not _ASCII.search(best) or not _ASCII.search(reading):
        return []
    narrow = to_narrow(best)
    cases = [
        narrow,
        _LETTERS.sub(lambda word: word[0].upper(), narrow),
        _LETTERS.sub(lambda word: word[0].capitalize(), narrow),
        _LETTERS.sub(lambda word: word[0].lower(), narrow),
    ]
    return cases + [text.translate(_TO_WIDE) for text in cases]
