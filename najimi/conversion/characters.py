"""What the kernels need to know about a character."""

from najimi.jit import inlined
from najimi.lm.arrayfile import Array
from najimi.text.kana import KANA_OFFSET

# Each kind is also the index of the class word that stands for unknown text of that kind.
KANA, KATAKANA, DIGITS, LATIN, SYMBOL, FOREIGN = range(6)

FIRST_KANA, LAST_KANA, LONG_VOWEL = ord("ぁ"), ord("ゖ"), ord("ー")
KANA_INDEXES = LAST_KANA - FIRST_KANA + 3  # The edge of a word, the kana, and ー.


@inlined
def narrow(code: int) -> int:
    """`to_narrow` for one character: words are looked up without regard to width."""
    if 0xFF01 <= code < 0xFF5E:
        return code - 0xFEE0
    if code == 0x3000:
        return 0x20
    return 0xFF5E if code == 0x301C else code


@inlined
def kind_of(code: int) -> int:
    if FIRST_KANA <= code <= LAST_KANA or code == LONG_VOWEL:
        return KANA
    code = narrow(code)
    if 0x30 <= code <= 0x39:
        return DIGITS
    if 0x61 <= code | 0x20 <= 0x7A or (0xC0 <= code <= 0x24F and code | 0x20 != 0xF7):
        return LATIN
    if code < 0x100 or 0x2010 <= code <= 0x203A or 0x3001 <= code <= 0x30FF or code == 0xFF5E:
        return SYMBOL
    return FOREIGN  # Emoji, kanji, other scripts.


@inlined
def is_joiner(code: int) -> bool:
    """Combining marks and variation selectors belong to the character before them."""
    return 0x300 <= code <= 0x36F or 0xFE00 <= code <= 0xFE0F or code in (0x20E3, 0x3099, 0x309A)


@inlined
def run_end(codes: Array, start: int, limit: int) -> int:
    """Where the unknown word at `start` ends: kana and symbols stand alone, the rest in runs."""
    kind = kind_of(codes[start])
    runs = kind not in (KANA, SYMBOL)
    end = start + 1
    while end < limit and (is_joiner(codes[end]) or (runs and kind_of(codes[end]) == kind)):
        end += 1
    return end


@inlined
def kana_index(code: int) -> int:
    return KANA_INDEXES - 1 if code == LONG_VOWEL else code - FIRST_KANA + 1


@inlined
def as_katakana(code: int) -> int:
    return code + KANA_OFFSET if FIRST_KANA <= code <= LAST_KANA else code
