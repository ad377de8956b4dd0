"""The other forms of a kanji that people's names are written in."""

from unicodedata import decomposition, normalize

# The usual form, then the others, commonest first.
_FORMS = str.split(
    "吉𠮷 高髙 崎﨑嵜 徳德 浜濱濵 辺邊邉 沢澤 広廣 国國 島嶋嶌 柳栁 桑桒 瀬瀨 館舘 恵惠 黒黑 青靑 "
    "桜櫻 滝瀧 竜龍 真眞 栄榮 関關 蔵藏 条條 礼禮 寿壽 静靜 実實 富冨 峰峯 曽曾 槙槇 間閒 緑綠 横橫"
)
_OTHERS = {forms[0]: forms[1:] for forms in _FORMS}
_COMPATIBLE = "".join(map(chr, range(0xF900, 0xFB00)))  # Unicode's second codes for a kanji.
# Dictionaries know the old forms that JIS X 0208 has, and some are read otherwise there.
_USUAL = str.maketrans(
    {new: forms[0] for forms in _FORMS for new in forms[1:] if not new.encode("sjis", "ignore")}
    | {each: normalize("NFC", each) for each in _COMPATIBLE if decomposition(each)}
)


def in_usual_forms(text: str) -> str:
    """One character for one.

    >>> in_usual_forms("髙橋と𠮷田と渡邊")
    '高橋と吉田と渡邊'
    """
    return text.translate(_USUAL)


def variants_of(name: str) -> list[str]:
    """With one kanji changed in each.

    >>> variants_of("高崎")
    ['髙崎', '高﨑', '高嵜']
    """
    return [
        name[:at] + other + name[at + 1 :]
        for at, kanji in enumerate(name)
        for other in _OTHERS.get(kanji, "")
    ]
