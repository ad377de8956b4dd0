"""People's names: those that Sudachi tags, and whatever an honorific marks.

Sudachi cuts a name that it does not know into whatever fits, so an honorific is trusted over it.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate, groupby

from najimi.conversion.analysis.pieces import Piece, pieces_of
from najimi.text.kana import has_kanji

Span = tuple[int, int]

MAX_NAME = 12  # Characters of one script.

HONORIFIC = re.compile("さん|さま|ちゃん|くん|先生|[様氏君殿]")
_ANYWHERE = ("さん", "さま")  # After a name in kana, Sudachi often cuts through these.
_TITLE = re.compile("[部課係社会院所室局]長|医師|看護師|教授|弁護士|議員|容疑者|被告|主任")
_KANJI = "\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff\U000e0100-\U000e01ef々ヶ"
_WRITTEN = re.compile(f"[{_KANJI}ァ-ヺーｦ-ﾟ・＝A-Za-z]{{1,{2 * MAX_NAME}}}\\Z")
_IN_HIRAGANA = re.compile(f"[ぁ-ゖー]{{1,{MAX_NAME + 4}}}\\Z")
# Honorifics also follow what a person is, and end some words of courtesy.
_ROLE = re.compile(
    ".+[者師員長士医方側社店屋主族客親婦位局院署所]|[おご御]?[皆客母父兄姉妹弟娘奥嫁孫子神姫王彼]"
)
_OTHER_ROLES = frozenset(
    str.split(
        "息子 旦那 主人 本人 先輩 後輩 学生 生徒 新人 大家 大工 担当 企業 銀行 上司 相手 "
        "取引先 農家 女優 俳優 スタッフ ユーザー オーナー メーカー ドライバー ヘルパー "
        "ケアマネ ナース パート バイト ママ パパ"
    )
)
_WORD_IN_KANA = re.compile("たくさん|みなさ[んま]|(さか|あから|あり|いか|すぐ)さま")
_COURTESY_IN_KANA = re.compile(
    "(お(かあ|とう|にい|ねえ|じい|ばあ|きゃく|かげ|つかれ|たがい|せわ|まちどお)|ご(くろう|ちそう))\\Z"
    "|\\A(みな|あなた|おじ|おば|[こそあど]の)\\Z"
)
_AFTER_KANA = re.compile("(?<=[ぁ-ゖ]{2})[子江美代恵枝乃香男夫雄]\\Z")  # As in きつ子.
_ENDING_ALIKE = ("同様", "仕様", "模様", "多様", "皆様", "奥様", "彼氏")
_MIN_FRAGMENTS = 3
_FUNCTION_WORDS = ("助詞", "助動詞", "連体詞", "接続詞", "副詞", "代名詞")


class Cut:
    """A text with Sudachi's pieces, by their places."""

    def __init__(self, text: str) -> None:
        self.text, self.pieces = text, pieces_of(text)
        self.offsets = list(accumulate((len(p.surface) for p in self.pieces), initial=0))

    def index(self, offset: int) -> int:
        """That of the piece with the character at this offset."""
        return bisect_right(self.offsets, offset) - 1

    def between(self, start: int, end: int) -> list[Piece]:
        return self.pieces[self.index(start) : self.index(end - 1) + 1]

    def is_boundary(self, offset: int) -> bool:
        return self.offsets[self.index(offset)] == offset


def is_person(piece: Piece) -> bool:
    return piece.is_name and piece.part[2] == "人名"


def names_in(cut: Cut) -> Iterator[Span]:
    """They may overlap."""
    for is_name, run in groupby(range(len(cut.pieces)), lambda at: is_person(cut.pieces[at])):
        indexes = list(run)
        start, end = cut.offsets[indexes[0]], cut.offsets[indexes[-1] + 1]
        # Alone, one character or a word in small letters is seldom the name that it could be.
        if is_name and end - start > 1 and not cut.text[start].islower():
            yield start, end
    for mark in HONORIFIC.finditer(cut.text):
        if _is_honorific(cut, mark) and (span := _name_before(cut, mark.start(), mark[0])):
            yield span
    for mark in _TITLE.finditer(cut.text):  # 営業部長 names no one.
        span = _name_before(cut, mark.start(), mark[0]) if cut.is_boundary(mark.start()) else None
        if span and any(map(is_person, cut.between(*span))):
            yield span


def _is_honorific(cut: Cut, mark: re.Match[str]) -> bool:
    """Not a part of 様子, 皆さん or 行くんです, nor the 様 of 蕁麻疹様皮疹."""
    piece, is_whole = cut.pieces[cut.index(mark.start())], cut.is_boundary(mark.end())
    if not is_whole or (mark[0] == "様" and _is_resemblance(cut, mark)):
        return False
    if mark[0] in "様氏" and piece.surface not in (mark[0], *_ENDING_ALIKE):
        # 本政明文様 is cut as 本政, 明 and 文様.
        written = _WRITTEN.search(cut.text, max(mark.start() - MAX_NAME, 0), mark.start())
        return bool(written and any(map(is_person, cut.between(*written.span())[:-1])))
    is_a_word = has_kanji(piece.surface) or _WORD_IN_KANA.fullmatch(piece.surface)
    return piece.surface == mark[0] or (mark[0] in _ANYWHERE and not is_a_word)


def _is_resemblance(cut: Cut, mark: re.Match[str]) -> bool:
    before, after = cut.pieces[cut.index(mark.start()) - 1], cut.text[mark.end() :][:1]
    return has_kanji(after) and after not in "宛方" and _is_common_noun(before)


def _name_before(cut: Cut, end: int, honorific: str) -> Span | None:
    end = _before_space(cut.text, end)
    if (start := _start_of_name(cut, end, honorific)) == end or _is_role(cut, start, end):
        return None
    # A family name may stand apart from the given name.
    if (gap := _before_space(cut.text, start)) < start:
        family = _start_of_name(cut, gap, honorific)
        start = family if family < gap and not _is_role(cut, family, gap) else start
    return start, end


def _before_space(text: str, offset: int) -> int:
    return offset - (text[offset - 1 : offset] in (" ", "\u3000"))


def _start_of_name(cut: Cut, end: int, honorific: str) -> int:
    """`end`, if no name ends there."""
    text, earliest = cut.text, max(end - 2 * MAX_NAME, 0)
    if _AFTER_KANA.search(text, earliest, end) and not _is_function_word(cut, end - 2):
        return _start_of_name(cut, end - 1, "さん")
    if written := _WRITTEN.search(text, earliest, end):
        return _without_leading_words(cut, written.start(), end)
    if not (kana := _IN_HIRAGANA.search(text, earliest, end)) or _COURTESY_IN_KANA.search(kana[0]):
        return end
    start, is_sure = kana.start(), honorific in (*_ANYWHERE, "様")
    if not is_sure and _is_function_word(cut, end - 1) and not _is_in_fragments(cut, start, end):
        return end
    family = _WRITTEN.search(text, max(start - MAX_NAME, 0), start)
    first = cut.pieces[cut.index(start)]
    goes_on = not cut.is_boundary(start) or first.part[0] in ("助詞", "助動詞")
    if family and (not goes_on or any(map(is_person, cut.between(family.start(), start)[-1:]))):
        return _without_leading_words(cut, family.start(), end)  # 山田はなこ
    if family and goes_on:  # The kana begin with the ending or the particle of the word before.
        start = min(cut.offsets[cut.index(start) + 1], end)
    return start if end - start > 1 else end


def _is_function_word(cut: Cut, offset: int) -> bool:
    return cut.pieces[cut.index(offset)].part[0] in _FUNCTION_WORDS


def _is_in_fragments(cut: Cut, start: int, end: int) -> bool:
    """Whether kana that begin a clause make no phrase, as それでは and そのことを do."""
    first, *_ = pieces = cut.between(start, end)
    begins_clause = not cut.text[start - 1 : start].isalnum()
    is_opening = first.part[0] in ("連体詞", "接続詞", "副詞", "代名詞") and len(first.surface) > 1
    ends_phrase = pieces[-1].surface in ("は", "が", "を", "に", "の", "て", "で", "から", "た")
    return begins_clause and len(pieces) >= _MIN_FRAGMENTS and not (is_opening or ends_phrase)


def _without_leading_words(cut: Cut, start: int, end: int) -> int:
    """本日 and 担当者 may stand right before a name. Any other noun may be a rare surname."""
    while (following := cut.offsets[cut.index(start) + 1]) < end:
        piece = cut.pieces[cut.index(start)]
        is_loose = piece.part[2] == "副詞可能" or _is_role_word(piece) or piece.surface == "・"
        if not is_loose or (len(piece.surface) == 1 and has_kanji(piece.surface)):
            break
        start = following
    return start


def _is_role(cut: Cut, start: int, end: int) -> bool:
    *others, last = pieces = cut.between(start, end)
    if any(map(is_person, pieces)):
        return False
    if others and len(last.surface) == 1 and _is_common_noun(others[-1]):
        return bool(_ROLE.fullmatch(others[-1].surface + last.surface))
    is_lone = len(last.surface) > 1 or all(piece.part[0] == "接頭辞" for piece in others)
    is_time = not others and len(last.surface) > 1 and last.part[2] == "副詞可能"
    return is_time or (is_lone and _is_role_word(last))


def _is_role_word(piece: Piece) -> bool:
    is_listed = piece.surface in _OTHER_ROLES or bool(_ROLE.fullmatch(piece.surface))
    return is_listed and not piece.is_name


def _is_common_noun(piece: Piece) -> bool:
    return piece.part[1] == "普通名詞" and len(piece.surface) > 1
