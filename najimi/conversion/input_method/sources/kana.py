"""Hiragana and katakana, which every segment has even if no word is written so."""

from najimi.conversion.input_method.sources.stretch import Stretch
from najimi.conversion.offers import AFTER_THE_LIMIT, Offer
from najimi.conversion.request import Request
from najimi.text.kana import to_katakana


def kana(request: Request, stretch: Stretch) -> list[Offer]:
    reading = stretch.query.reading
    texts = (reading, to_katakana(reading)) if stretch.is_segment else ()
    return [Offer(text, reading, AFTER_THE_LIMIT) for text in texts]
