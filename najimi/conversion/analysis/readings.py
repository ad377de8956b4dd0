"""The reading that someone would type for a text: Sudachi's, with its regular errors repaired."""

import re
import zlib
from dataclasses import replace

from najimi.conversion.analysis.pieces import Piece, piece_of, pieces_of
from najimi.conversion.analysis.repairs import repair
from najimi.text.kana import has_kanji, normalise_reading, to_hiragana
from najimi.text.sentence import Ruby, Sentence
from najimi.text.spelling import sudachi

# A heading whose kanji stand apart, as 議　事　録 does.
_SPACED_OUT = re.compile(r"(?<!\w)[一-鿿](?:[ \u3000]+[一-鿿])+(?!\w)")
_MAY_BE_SMALL = re.compile("[つやゆよ]")
_FULL_SIZED = str.maketrans("っゃゅょ", "つやゆよ")


def with_reading(sentence: Sentence) -> Sentence:
    """Give plain text its reading. Any other sentence comes back as it is."""
    if sentence.reading is not None or sentence.text is None or sentence.words:
        return sentence
    text = sentence.text if sentence.ruby else _SPACED_OUT.sub(_closed_up, sentence.text)
    pieces = _with_ruby(read_aloud(text), sentence.ruby)
    reading = normalise_reading("".join([piece.reading for piece in pieces]))
    return replace(sentence, reading=reading, text=text, ruby=())


def read_aloud(text: str, *, varied: bool = False) -> list[Piece]:
    """Cut a text into pieces. Digits, Latin letters and symbols are typed, not read.

    With `varied`, a word that people read in several ways gets one of them, chosen by the text's
    hash: a model trained on only one reading would not know the word by the others.
    """
    pieces, done = [], 0
    for heading in _SPACED_OUT.finditer(text):
        own = read_aloud(_closed_up(heading))
        reading = "".join(piece.reading for piece in own)
        pieces += pieces_of(text[done : heading.start()])
        pieces.append(piece_of(heading[0], reading, own[-1].part))
        done = heading.end()
    pieces += pieces_of(text[done:])
    repair(pieces, zlib.crc32(text.encode()) if varied else 0)
    return pieces


def _closed_up(heading: re.Match[str]) -> str:
    return "".join(heading[0].split())


def _with_ruby(pieces: list[Piece], ruby: tuple[Ruby, ...]) -> list[Piece]:
    """Use the author's reading wherever it covers whole pieces, or all but their okurigana."""
    for start, end, reading in sorted(ruby, reverse=True):
        offsets = [0]
        for piece in pieces:
            offsets.append(offsets[-1] + len(piece.surface))
        first = max(k for k, offset in enumerate(offsets) if offset <= start)
        last = next((k for k, offset in enumerate(offsets) if offset >= end), first)
        surface = "".join(piece.surface for piece in pieces[first:last])
        head, tail = surface[: start - offsets[first]], surface[end - offsets[first] :]
        if surface and not has_kanji(head + tail):
            spoken = _with_small_kana(to_hiragana(head + reading + tail), pieces[first:last])
            whole = piece_of(surface, spoken, pieces[first].part)
            pieces = [*pieces[:first], whole, *pieces[last:]]
    return pieces


def _with_small_kana(ruby: str, pieces: list[Piece]) -> str:
    """Printers set all ruby in full-sized kana, so 雷鳥 has らいちよう."""
    usual = "".join(piece.reading for piece in pieces)
    if ruby == usual or not _MAY_BE_SMALL.search(ruby, 1):
        return ruby
    listed = sudachi().lookup("".join(piece.surface for piece in pieces))
    known = [normalise_reading(each) for each in (usual, *(w.reading_form() for w in listed))]
    alike = (each for each in known if each.translate(_FULL_SIZED) == ruby)
    return ruby if ruby in known else next(alike, ruby)
