"""Tells Japanese encodings from the Chinese and Korean ones that use the same bytes.

GBK even has its kana where EUC-JP has, so Japanese saved in it reads with sound grammar and
the wrong kanji. Only how common those kanji are gives it away.
"""

from importlib import resources

from najimi.errors import InputError
from najimi.text.encoding.charsets import EUC_JP, UNDECODABLE, Charset
from najimi.text.kana import has_kana, has_kanji

GBK = Charset("gbk", "gbk")
EUC_KR = Charset("euc-kr", "euc_kr")

# About the natural log of how much likelier a character is in real text than in a misreading.
FREQUENT, EVERYDAY, RARE, FOREIGN = 1.2, -1.2, -2.5, -5.0
# A list of rare names is Japanese too, so a rival must be this much likelier.
MARGIN = 2.0
MIN_KANJI_ALONE = 6
SHOWN = 12

_FREQUENT_KANJI = frozenset(
    resources.files("najimi.text.encoding")
    .joinpath("frequent_kanji.txt")
    .read_text("utf-8")
    .partition("\n")[2]
)


def is_everyday_kanji(character: str) -> bool:
    """JIS X 0208 puts its 2,965 everyday kanji in these rows."""
    return b"\xb0" <= character.encode("euc_jp", "ignore") < b"\xd0"


def refuse_lookalikes(sample: bytes, guess: Charset) -> None:
    text = guess.decode(sample)
    evidence = _evidence(text)
    if _evidence(GBK.decode(sample)) > max(evidence + MARGIN, 0):
        raise ambiguity(sample, guess, GBK)
    # Uncommon kanji with no kana among them are Chinese or Korean, misread.
    kanji_alone = not has_kana(text) and sum(map(has_kanji, text)) >= MIN_KANJI_ALONE
    if guess == EUC_JP and kanji_alone and evidence < 0:
        raise ambiguity(sample, guess, GBK, EUC_KR)


def ambiguity(sample: bytes, *charsets: Charset) -> InputError:
    """Shows each reading from where they part."""
    texts = [charset.decode(sample).strip() for charset in charsets]
    start = next((at for at, c in enumerate(zip(*texts, strict=False)) if len(set(c)) > 1), 0)
    readings = " and as ".join(
        f"{text[start : start + SHOWN]!r} in {charset.codec.replace('_', '-')}"
        for text, charset in zip(texts, charsets, strict=True)
    )
    return InputError(
        f"The file's encoding is ambiguous: it reads as {readings}. "
        "Name the right one with `encoding`.",
        "ambiguous_encoding",
    )


def _evidence(text: str) -> float:
    return sum(_weight(c) for c in text if has_kanji(c) or c == UNDECODABLE)


def _weight(character: str) -> float:
    if character in _FREQUENT_KANJI:
        return FREQUENT
    if is_everyday_kanji(character):
        return EVERYDAY
    return RARE if character.encode("cp932", "ignore") else FOREIGN
