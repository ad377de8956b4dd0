"""Romaji to kana, key by key, as Japanese input methods take it.

The syllables are in `romaji.json`, and `PATTERN` has every other rule. The page script is given
both, so the pattern keeps to what Python's and JavaScript's expressions share.
"""

import json
import re
from collections.abc import Iterable
from importlib import resources
from typing import NamedTuple

TABLE: dict[str, str] = json.loads(
    resources.files("najimi.text").joinpath("romaji.json").read_text("utf-8")
)["table"]

# Stands for Shift tapped alone: it finishes the keys before it, and those after it spell kana.
SHIFT = "\x0f"


def _any_of(texts: Iterable[str]) -> str:
    return f"(?:{'|'.join(map(re.escape, sorted(texts, key=lambda text: (-len(text), text))))})"


_END = r"(?![\s\S])"
# Japanese resumes here, unless the letters end as no Japanese does: Win11de, but not Abc123def.
_PARTICLE = (
    "(?=wo|no|ni|ha|ga|de|to|mo|he|ya|kara|made|yori)"
    r"(?![a-z]{0,32}[b-df-hj-mp-tv-z][^a-z])"
)
_WORD_ENDS = f"(?:(?![A-Za-z0-9])|{_PARTICLE})"
_PRODUCTS = _any_of(
    str.split(
        "Android Chrome Excel Gmail Google Linux Outlook PowerPoint Slack Teams Wi-Fi Windows Word "
        "YouTube Zoom iPad iPhone"
    )
)
_EXTENSIONS = _any_of(str.split("csv docx html jpg pdf png pptx txt xlsx zip"))
_MAILBOX = "(?:[A-Z][A-Za-z0-9._+-]{0,63}|[a-z0-9][a-z0-9._+-]{0,63})@"
_DOMAIN = r"(?:[A-Za-z0-9-]{1,63}\.){1,8}"

# Keys that stay as typed. The first rule that fits is taken.
_LATIN = (
    r"(?:http|ftp:|www\.|\\\\|[A-Za-z]:\\)[!-~]*",  # A URL or a path.
    f"{_MAILBOX}{_DOMAIN}(?:(?:com|net|org|jp){_PARTICLE}|[A-Za-z]+)",
    rf"[a-z][a-z0-9.-]{{0,63}}\.(?:com|org|jp){_WORD_ENDS}(?:/[!-~]*)?",
    rf"\.{_EXTENSIONS}{_WORD_ENDS}",
    f"{_PRODUCTS}{_PARTICLE}|google|chrome|android",
    # As in Mozc, a capital starts Latin text, and a small letter after two capitals ends it.
    # So do a bracket, and a particle after a digit.
    "(?:(?<![a-z])[ie]|i(?=Phone|Pad)|mac(?=OS))?[A-Z][!-~]*?"
    rf"(?:(?<=[A-Z][A-Z])(?=[a-z,])|(?<=[0-9]){_PARTICLE}|(?=[()\[\]])|(?![!-~]))",
    # A number, with what joins the parts of a version, a date, a telephone or street number.
    r"(?:ver\.?|(?<![^ ():=])-)?[0-9](?:[0-9-]|[.,/](?=[0-9]))*(?:(?:mm|cc)(?![aiueoy]))?",
)
_PREFIXES = {keys[:end] for keys in TABLE for end in range(1, len(keys))}
_DOUBLED = "|".join(f"{key}(?={key})" for key in "bcdfghjklmpqrstvwxyz")

PATTERN = (
    f"(?:{'|'.join(_LATIN)})"
    f"|(?P<syllable>{_any_of(TABLE)})"
    f"|(?P<doubled>{_DOUBLED}|t(?=ch))"
    f"|n{_END}|{_any_of(_PREFIXES - {'n'})}(?={SHIFT}|{_END})"  # Half a syllable.
    "|(?P<nasal>n|m(?=[bp][aiueoy]))"
    f"|[^{SHIFT}]"
)
_PIECE = re.compile(PATTERN)
_TO_ASCII = {code + ord("ａ") - ord("a"): code for code in (*range(65, 91), *range(97, 123))}


class Piece(NamedTuple):
    """A syllable, or a stretch that stays as typed."""

    keys: str
    text: str


def pieces_of(keys: str, *, finished: bool = True) -> list[Piece]:
    """A last `n` is ん, unless the user has not `finished` and might go on to な.

    >>> [tuple(piece) for piece in pieces_of("PDFwo")]
    [('PDF', 'PDF'), ('wo', 'を')]
    """
    *closed, last = keys.translate(_TO_ASCII).split(SHIFT)
    runs = [*(run + SHIFT for run in closed), last + SHIFT if finished else last]
    return [Piece(found[0], _text_of(found)) for run in runs for found in _PIECE.finditer(run)]


def romaji_to_kana(text: str, *, finished: bool = True) -> str:
    """Latin text, numbers and keys that spell nothing stay as typed, as does half a syllable.

    >>> romaji_to_kana("kon'ya,03-1234niFAXwokak")
    'こんや、03-1234にFAXをかk'
    """
    return "".join(piece.text for piece in pieces_of(text, finished=finished))


def _text_of(found: re.Match[str]) -> str:
    if found["syllable"]:
        return TABLE[found[0]]
    if found["doubled"]:
        return "っ"
    return "ん" if found["nasal"] else found[0]
