"""Parts of speech under the names of Mozc's user dictionary, and other vendors' names for them."""

import re
import unicodedata

from najimi.errors import InputError
from najimi.text.kana import to_katakana

NOUN = "名詞"
SUPPRESSED = "抑制単語"  # "never offer this": the opposite of a word
SUGGESTION_ONLY = "サジェストのみ"
ABBREVIATION = "短縮よみ"
EMOTICON = "顔文字"
SINGLE_KANJI = "単漢字"  # Mozc has none, and takes it for a noun.
SHORTCUTS = (ABBREVIATION, EMOTICON)  # They stand for a whole input, never for a part of one.

GODAN_ENDINGS = {
    f"動詞{row}行五段": ending
    for row, ending in zip("ワカサタナマラガバ", "うくすつぬむるぐぶ", strict=True)
}
# Each conjugating kind, with the ending of its dictionary form.
ENDINGS = GODAN_ENDINGS | {
    "動詞ハ行四段": "ふ",
    "動詞一段": "る",
    "動詞カ変": "る",
    "動詞サ変": "する",
    "動詞ザ変": "ずる",
    "動詞ラ変": "り",
    "形容詞": "い",
}
PARTS_OF_SPEECH = (
    *(NOUN, ABBREVIATION, SUGGESTION_ONLY, "固有名詞", "人名", "姓", "名", "組織", "地名"),
    *("名詞サ変", "名詞形動", "数", "アルファベット", "記号", EMOTICON, "副詞", "連体詞"),
    *("接続詞", "感動詞", "接頭語", "助数詞", "接尾一般", "接尾人名", "接尾地名"),
    *ENDINGS,
    *("終助詞", "句読点", "独立語", SINGLE_KANJI, SUPPRESSED),
)

_OTHER_NAMES = {
    NOUN: "品詞なし 普通名詞 一般名詞 代名詞 人称代名詞 指示代名詞 副詞的名詞 ざ変名詞 "
    "名詞ザ変 無品詞 解析不能文字 noun",
    ABBREVIATION: "短縮読み 短縮語",
    "固有名詞": "固有一般 固有商品 物品 その他の固有名詞",
    "人名": "固有人他 姓名 その他の人名",
    "姓": "固有人姓 名字 苗字",
    "名": "固有人名",
    "組織": "固有組織 社名 組織名 会社名 建築物",
    "地名": "固有地名 地名その他 地名接尾語なし 国名 駅名",
    "名詞サ変": "さ変名詞 さ変形動名詞 名サ形動 さ変非名詞",
    "名詞形動": "形動名詞 形容動詞 形容動詞ノ 形容動詞タル 形容動詞ガル 形動タリ さ変形動",
    "数": "数詞 数字 数量",
    "アルファベット": "英字",
    "副詞": "さ変副詞 副詞ニ 副詞ナ 副詞ダ 副詞ト 副詞トさ変",
    "連体詞": "指示連体詞",
    "接頭語": "接頭辞 冠数詞 前置助数詞",
    "助数詞": "後置助数詞 時間助数詞 数字列接尾語",
    "接尾一般": "接尾語 接尾辞",
    "接尾人名": "姓名接尾語 人名接尾語",
    "接尾地名": "地名接尾語",
    "動詞ワ行五段": "あわ行五段 あわ行 あわ行う音便 ワ行五段音便",
    "動詞カ行五段": "か行促音便 カ行五段特殊",
    "動詞ラ行五段": "ラ行五段特殊",
    "動詞一段": "一段動詞",
    "動詞カ変": "カ変動詞",
    "動詞サ変": "サ変動詞",
    "動詞ザ変": "ザ変動詞",
    "動詞ラ変": "ラ変動詞 ら行変格",
    "形容詞": "形容詞イ 形容詞ウ 形容詞エ 形容詞ガル 形容詞ゲ 形容詞メ 形容詞ュウ",
    "独立語": "慣用句 その他自立語",
}
# Microsoft's short names. They are ordinary words too, so `is_pos` does not count them.
_SHORT_NAMES = dict.fromkeys("国県郡区市町村駅", "地名") | {"顔": EMOTICON}
_AFFIX = re.compile(".{1,4}(接頭|接尾)語")
_LOCALE = re.compile(r":[A-Za-z]{2,3}(?:[-_][A-Za-z0-9]{2,8})*\s*$")


def _key(name: str) -> str:
    """Vendors differ in script (さ変, サ変, ｻ変), and ATOK adds $ or * for how a word came in.

    Mozc may add the word's locale, as in 名詞:en.
    """
    name = _LOCALE.sub("", unicodedata.normalize("NFKC", name[:100]))
    return to_katakana(re.sub(r"[\s$*+]", "", name)).lower()


_BY_KEY = (
    {_key(name.removeprefix("動詞")): name for name in ENDINGS if "行" in name}
    | {name[2:4]: name for name in GODAN_ENDINGS}
    | {_key(other): name for name, others in _OTHER_NAMES.items() for other in others.split()}
    | {_key(name): name for name in PARTS_OF_SPEECH}
    | {"": NOUN}
)


def normalise_pos(name: str) -> str:
    """Mozc's name for a part of speech. No name at all means a noun.

    >>> normalise_pos("固有人姓*"), normalise_pos("か行五段")
    ('姓', '動詞カ行五段')
    """
    key = _key(name)
    if known := _BY_KEY.get(key) or _SHORT_NAMES.get(key):
        return known
    if affix := _AFFIX.fullmatch(key):
        return "接頭語" if affix[1] == "接頭" else "接尾一般"
    raise InputError(
        f"{name[:30]!r} is not a known part of speech. Use one of Mozc's, such as 名詞, 人名, "
        "地名, 名詞サ変, 動詞カ行五段, 動詞一段 or 形容詞.",
        "unknown_part_of_speech",
        name=name[:30],
    )


def is_pos(name: str) -> bool:
    key = _key(name)
    return bool(key) and key in _BY_KEY


def dictionary_form(reading: str, surface: str, pos: str) -> tuple[str, str]:
    """Complete a conjugating word that was given as its stem, as some input methods keep them."""
    ending = ENDINGS.get(pos, "")
    if to_katakana(surface).endswith(to_katakana(ending)):
        return reading, surface
    return reading + ending, surface + ending
