"""The address of a postal code: 100-0013 gives 東京都千代田区霞が関."""

import re

from najimi.conversion.dictionary.packed_table import look_up
from najimi.conversion.input_method.sources.stretch import Stretch
from najimi.conversion.offers import Offer
from najimi.conversion.request import Request
from najimi.text.kana import to_narrow

_CODE = re.compile("(〒?)([0-9]{3})[-ー−‐]?([0-9]{4})")


def addresses(request: Request, stretch: Stretch) -> list[Offer]:
    """Then the first of them after its code, as on an envelope."""
    reading = stretch.query.reading
    if not (code := stretch.may_be_respelled and _CODE.fullmatch(to_narrow(reading))):
        return []
    found = look_up("postal", code[2] + code[3])
    labelled = [f"〒{code[2]}-{code[3]} {address}" for address in found[:1]]
    return [Offer(text, reading, 1) for text in (*found, *labelled)]
