"""What an SKK key means, and the candidates that it gets."""

import re

from najimi.conversion.converter import Converter
from najimi.conversion.dictionary.roles import Role
from najimi.conversion.input_method.lookup import affixes_for, stems_for, words_for
from najimi.conversion.input_method.prediction import predict
from najimi.conversion.personal_data.detection import NO_ROSTER
from najimi.conversion.personal_data.roster import Roster
from najimi.text.kana import has_kana, normalise_reading

COMPLETIONS = 20

# A key gives only the first letter of its okurigana. These are the endings that it may stand for,
# each long enough to end a sentence: 書か alone would lose to any noun.
ENDINGS = {
    letter: tuple(endings.split())
    for letter, endings in {
        "a": "あ あう",
        "b": "ぶ び べ べる びる ばない ば",
        "c": "ち ちる っちゃう ちゃう",
        "d": "だ で でる ど づく づ",
        "e": "え える",
        "f": "ふ",
        "g": "ぐ ぎ げ げる ぎる がる がない ご",
        "h": "は ひ ふ へ ほ",
        "i": "い いた いる",
        "j": "じ じる",
        "k": "く き け ける きる かす かる かない かった か こ",
        "m": "む み め める みる ます まる まない も",
        "n": "ぬ に ね ねる ない な んだ ん の",
        "o": "お おう",
        "p": "っぱ っぽい",
        "r": "る り れ れる りる らす らない ら ろ",
        "s": "す し せ せる しい した さ さない そう",
        "t": "つ ち て てる た った って と",
        "u": "う",
        "w": "わる わす わない わ",
        "y": "やす やか ゆ よう",
        "z": "ず ぜる ざる じ じる",
    }.items()
}

_OKURI_ARI = re.compile("(.*[ぁ-ゖー])([a-z])")
# The client puts # for the digits that were typed, and reads #0, #1 and #3 as ways to write them.
_ANY_NUMBER, _NUMBER_STYLES = "7", ("#0", "#1", "#3")


def candidates_for(converter: Converter, key: str) -> list[str]:
    key = normalise_reading(key)
    if okuri := _OKURI_ARI.fullmatch(key):
        return stems_for(converter, okuri[1], ENDINGS.get(okuri[2], ()))
    if has_kana(key) and key.endswith(">"):
        return affixes_for(converter, key[:-1], Role.PREFIX)
    if has_kana(key) and key.startswith(">"):
        return affixes_for(converter, key[1:], Role.SUFFIX)
    if has_kana(key) and "#" in key:
        words = words_for(converter, key.replace("#", _ANY_NUMBER))
        patterns = [word for word in words if word.count(_ANY_NUMBER) == key.count("#")]
        return [word.replace(_ANY_NUMBER, style) for word in patterns for style in _NUMBER_STYLES]
    return words_for(converter, key)


def keys_after(converter: Converter, prefix: str, roster: Roster = NO_ROSTER) -> list[str]:
    """Longer keys that begin with the prefix."""
    if not has_kana(prefix[-1:]) and not prefix.endswith(("ー", "゛")):
        return []
    readings = (word.reading for word in predict(converter, prefix, COMPLETIONS, roster=roster))
    return [reading for reading in dict.fromkeys(readings) if not re.search(r"[\s/]", reading)]
