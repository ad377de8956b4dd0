"""Sudachi's regular errors. It reads each piece alone, though neighbours change the sound."""

import re
from collections.abc import Callable
from typing import NamedTuple

from najimi.conversion.analysis.numerals import count_aloud
from najimi.conversion.analysis.pieces import Piece

NOTHING = Piece("", "", ("", "", ""), b"")

# Where Sudachi's choice is not what people type. The first is usual; the others get their share.
USUAL_READINGS = {
    ("私", "わたくし"): ("わたし",),
    ("言う", "ゆう"): ("いう",),
    ("若しくは", "もしくわ"): ("もしくは",),
    ("或いは", "あるいわ"): ("あるいは",),
    ("或は", "あるいわ"): ("あるいは",),
    ("数百", "すーひゃく"): ("すうひゃく",),
    ("明日", "あす"): ("あした", "あした", "あす"),
    ("他", "た"): ("た", "ほか"),
    ("他", "ほか"): ("ほか", "ほか", "た"),
    ("良い", "よい"): ("よい", "いい"),
    ("毎年", "まいとし"): ("まいとし", "まいねん"),
    ("その後", "そのあと"): ("そのご", "そのあと"),
    ("身体", "からだ"): ("からだ", "しんたい"),
    ("何時", "いつ"): ("なんじ",),
    ("辛い", "つらい"): ("つらい", "からい"),
    ("頃", "ころ"): ("ころ", "ころ", "ごろ"),
    ("皆", "みな"): ("みな", "みな", "みんな"),
    ("下", "もと"): ("もと", "もと", "した"),
    ("月次", "つきなみ"): ("げつじ",),
    ("博士", "はかせ"): ("はかせ", "はくし"),
    ("世論", "よろん"): ("よろん", "よろん", "せろん"),
    ("施工", "しこう"): ("せこう",),
    ("年月", "としつき"): ("ねんげつ", "としつき"),
    ("河口", "かわぐち"): ("かこう",),
    ("歩兵", "ふひょう"): ("ほへい",),
    ("相手方", "あいてがた"): ("あいてがた", "あいてかた"),
    ("大文字", "だいもんじ"): ("おおもじ", "おおもじ", "だいもんじ"),
    ("研究所", "けんきゅうしょ"): ("けんきゅうじょ", "けんきゅうじょ", "けんきゅうしょ"),
    ("取引所", "とりひきしょ"): ("とりひきじょ",),
    ("転生", "てんしょう"): ("てんせい", "てんせい", "てんしょう"),
    ("早急", "さっきゅう"): ("そうきゅう", "さっきゅう"),
    ("続柄", "ぞくがら"): ("つづきがら", "ぞくがら"),
    ("重複", "ちょうふく"): ("ちょうふく", "ちょうふく", "じゅうふく"),
    ("既存", "きそん"): ("きそん", "きぞん"),
    ("仕掛品", "しかけひん"): ("しかかりひん",),
    ("宛", "ずつ"): ("あて",),
    ("不味い", "まじい"): ("まずい",),
    ("明後日", "みょうごにち"): ("あさって", "あさって", "みょうごにち"),
    ("家中", "かちゅう"): ("いえじゅう", "かちゅう"),
}
# The same, for a part of a compound: 日本国内, 人手不足.
USUAL_BEGINNINGS = {("日本", "にっぽん"): ("にほん", "にほん", "にっぽん")}
USUAL_ENDINGS = {("不足", "ふそく"): "ぶそく", ("通り", "とおり"): "どおり"}


def _table(text: str) -> dict[tuple[str, str], str]:
    rows = (row.split(":") for row in text.split())
    return {(surface, alone): joined for surface, alone, joined in rows}


# A word, its reading alone, and its reading as the end of a compound.
VOICED = _table(
    """会社:かいしゃ:がいしゃ 付け:つけ:づけ 沿い:そい:ぞい 通り:とおり:どおり 不足:ふそく:ぶそく
    作り:つくり:づくり 造り:つくり:づくり 畑:はたけ:ばたけ 試合:しあい:じあい 仮名:かな:がな
    好き:すき:ずき 暮らし:くらし:ぐらし 払い:はらい:ばらい 切れ:きれ:ぎれ 帰り:かえり:がえり
    済み:すみ:ずみ 遣い:つかい:づかい 箱:はこ:ばこ 棚:たな:だな 寿司:すし:ずし 型:かた:がた
    口:くち:ぐち 頃:ころ:ごろ 日:ひ:び 袋:ふくろ:ぶくろ 部屋:へや:べや 時計:とけい:どけい
    建て:たて:だて 掛かり:かかり:がかり 越し:こし:ごし 詰め:つめ:づめ 引き:ひき:びき
    連れ:つれ:づれ 沙汰:さた:ざた 包丁:ほうちょう:ぼうちょう 風呂:ふろ:ぶろ 声:こえ:ごえ
    顔:かお:がお 菓子:かし:がし 靴:くつ:ぐつ 皿:さら:ざら 疲れ:つかれ:づかれ"""
)
# After a noun of Chinese or Western origin, a kanji takes its Chinese reading.
SUFFIXES = _table(
    """書:かき:しょ 書:がき:しょ 物:もの:ぶつ 道:みち:どう 神:かみ:しん 音:おと:おん 綱:つな:こう
    力:ちから:りょく 数:かず:すう 店:みせ:てん 者:もの:しゃ 品:しな:ひん 後:あと:ご 外:そと:がい
    車:くるま:しゃ 所:ところ:しょ 間:あいだ:かん 間:ま:かん 時:とき:じ 国:くに:こく 内:うち:ない
    光:ひかり:こう 水:みず:すい 人:ひと:じん 上:うえ:じょう 下:した:か 源:みなもと:げん
    名:な:めい 棟:むね:とう 版:はん:ばん 判:はん:ばん 画:え:が 板:いた:ばん 体:からだ:たい"""
)
AFTER_A_NAME = {"人": "じん", "川": "がわ", "家": "け", "朝": "ちょう", "道": "どう"}
AFTER_KATAKANA = {"川": "がわ", "島": "とう", "山": "さん", "湖": "こ", "海": "かい"}
# Before a particle, and with no noun to join, a kanji is a word of its own.
ALONE = _table("数:すう:かず 米:べい:こめ 年:ねん:とし 長:なが:ちょう 都:と:みやこ 仏:ふつ:ほとけ")

NAN_BEFORE = re.compile("[だでとのてな]|じゃ")  # Elsewhere, 何 on its own is なに.
# 中 is じゅう where it means "all through", and ちゅう where it means "in the course of".
THROUGHOUT = re.compile("今日|明日|今夜|今年|[一1]?[晩夜]|日本|世界|[国町街村家体顔島]|部屋|近所")
PEOPLE = re.compile(".*(?:[者員様客人性民]|担当|家族|高齢|年配|地元|スタッフ|以上|多く|初めて)")
_KATAKANA = re.compile("[ァ-ー]{2,}")
_LETTERS = re.compile("[A-Za-zＡ-Ｚａ-ｚ]+")
_LETTERED = re.compile(f"({_LETTERS.pattern})([一-鿿])")
_ENDS_IN_KANA = re.compile(".*[ぁ-ゖ]")


class Place(NamedTuple):
    """A piece among its neighbours."""

    earlier: Piece
    before: Piece
    piece: Piece
    after: Piece


def repair(pieces: list[Piece], choice: int) -> None:
    """`choice` picks among the readings that people use; 0 picks the usual one."""
    after_number = False
    for at, piece in enumerate(pieces):
        surface = piece.surface
        is_counter = after_number and piece.counts and surface not in ("何", "他")
        if is_counter and (surface != piece.reading or surface == "つ"):
            _count(pieces, at, choice)
        elif surface in _DOUBTFUL or (len(surface) > 2 and _IN_COMPOUNDS.search(surface)):
            near = (pieces[k] if 0 <= k < len(pieces) else NOTHING for k in range(at - 2, at + 2))
            pieces[at] = piece.read_as(_reading(Place(*near), choice))
            if surface == "中" and at and pieces[at - 1].surface == "体":
                pieces[at - 1] = pieces[at - 1].read_as("からだ")
        elif lettered := _LETTERED.match(surface):
            pieces[at] = piece.read_as(_after_letters(lettered[1], lettered[2], piece.reading))
        after_number = piece.part[1] == "数詞"


def _count(pieces: list[Piece], at: int, choice: int) -> None:
    before, piece = pieces[at - 1 : at + 1]
    if choice % 4 != 3 or before.reading[-1].isdigit() or piece.surface == "つ":
        number, counter = count_aloud(before.reading, piece.surface, piece.reading)
        pieces[at - 1 : at + 1] = before.read_as(number), piece.read_as(counter)


def _after_letters(letters: str, kanji: str, reading: str) -> str:
    """A型 is one piece, whose 型 was read as if it stood alone."""
    for (surface, alone), joined in (*VOICED.items(), *SUFFIXES.items()):
        if surface == kanji and reading.startswith(letters + alone):
            return letters + joined + reading.removeprefix(letters + alone)
    return reading


def _reading(place: Place, choice: int) -> str:
    surface, reading = place.piece[:2]
    rule = _RULES.get(surface)
    if found := (rule and rule(place)) or _as_suffix(place, choice):
        return found
    if usual := USUAL_READINGS.get((surface, reading)):
        return usual[choice % len(usual)]
    if place.after.part[0] == "助詞" and place.before.part[0] not in ("名詞", "接頭辞", "接尾辞"):
        reading = ALONE.get((surface, reading), reading)
    for (first, spoken), usual in USUAL_BEGINNINGS.items():
        if surface.startswith(first) and reading.startswith(spoken):
            reading = usual[choice % len(usual)] + reading.removeprefix(spoken)
    for (last, spoken), voiced in USUAL_ENDINGS.items():
        stem = surface.removesuffix(last)
        if 1 < len(stem) < len(surface) and reading.endswith(spoken) and stem[-1] != "の":
            reading = reading.removesuffix(spoken) + voiced
    return reading


def _as_suffix(place: Place, choice: int) -> str | None:
    before, (surface, reading, *_) = place.before, place.piece
    if before.is_name and surface in AFTER_A_NAME:
        return AFTER_A_NAME[surface]
    if surface in AFTER_KATAKANA and _KATAKANA.fullmatch(before.surface):
        return AFTER_KATAKANA[surface]
    # A noun such as 今日 or 結果 is often an adverb, which joins nothing.
    is_adverb = before.part[2] == "副詞可能" and surface not in ("頃", "通り")
    is_noun = before.part[1] in ("普通名詞", "名詞的") or _LETTERS.fullmatch(before.surface)
    if is_adverb or not is_noun:
        return None
    if (surface, reading) in VOICED and choice % 8 != 7:
        return VOICED[surface, reading]
    is_long = len(before.surface) > 1 or _LETTERS.match(before.surface)
    is_borrowed = is_long and not _ENDS_IN_KANA.fullmatch(before.surface)
    return SUFFIXES.get((surface, reading)) if is_borrowed or surface == "書" else None


def _nani(place: Place) -> str | None:
    after = place.after
    if place.piece.part[1] == "数詞":
        return None
    counted = after.counts or after.part[1] == "数詞"
    return "なん" if counted or NAN_BEFORE.match(after.surface) else "なに"


def _juu(place: Place) -> str | None:
    is_whole_span = place.earlier.surface in ("一", "1") and place.before.surface in ("日", "年")
    return "じゅう" if is_whole_span or THROUGHOUT.fullmatch(place.before.surface) else None


def _kata(place: Place) -> str | None:
    """方 is a person (かた), people (がた) or a side (ほう). Before が, it is mostly a side."""
    earlier, before, _, after = place
    if before.surface in ("先生", "様", "さま", "あなた", "先輩"):
        return "がた"
    is_described = before.part[0] in ("動詞", "助動詞") or (
        before.surface == "の" and PEOPLE.fullmatch(earlier.surface)
    )
    return "かた" if is_described and after.surface != "が" else None


def _omo(place: Place) -> str | None:
    if place.piece.reading != "ぬし" or place.before.part[0] in ("名詞", "動詞"):
        return None
    return "おも" if place.after.surface in ("に", "な") else "しゅ"


def _on(place: Place) -> str | None:
    return "おん" if place.after.surface in ("社", "中", "礼", "行") else None


def _jin(place: Place) -> str | None:
    return "じん" if _KATAKANA.fullmatch(place.before.surface) else None


def _aida(place: Place) -> str | None:
    return "あいだ" if place.before.surface in ("この", "その", "の") else None


def _okonau(place: Place) -> str | None:
    return "おこなっ" if place.before.surface == "を" else None


def _doori(place: Place) -> str | None:
    """思い通り: Sudachi takes the noun for a verb."""
    before = place.before.part
    is_noun = before[1] == "固有名詞" or (before[0] == "動詞" and before[5].startswith("連用形"))
    return "どおり" if is_noun else None


_RULES: dict[str, Callable[[Place], str | None]] = {
    "何": _nani,
    "中": _juu,
    "方": _kata,
    "主": _omo,
    "御": _on,
    "人": _jin,
    "間": _aida,
    "行っ": _okonau,
    "通り": _doori,
}
_PAIRS = (*USUAL_READINGS, *USUAL_BEGINNINGS, *VOICED, *SUFFIXES, *ALONE)
_DOUBTFUL = {surface for surface, _ in _PAIRS}.union(_RULES, AFTER_A_NAME, AFTER_KATAKANA)
_IN_COMPOUNDS = re.compile("|".join(surface for surface, _ in (*USUAL_BEGINNINGS, *USUAL_ENDINGS)))
