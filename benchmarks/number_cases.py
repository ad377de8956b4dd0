"""Sentences with a number in them, generated from values.

It says numbers aloud by its own rules, and shares none with the grammar that it tests. The carrier
sentences and the sound-alike words are model-written.
"""

import random
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

DIGITS = ["ぜろ", "いち", "に", "さん", "よん", "ご", "ろく", "なな", "はち", "きゅう"]
JOINED = {
    300: "さんびゃく",
    600: "ろっぴゃく",
    800: "はっぴゃく",
    3000: "さんぜん",
    8000: "はっせん",
}
PLACES = (1000, "せん", "千"), (100, "ひゃく", "百"), (10, "じゅう", "十"), (1, "", "")
MYRIADS = (10**12, "ちょう", "兆"), (10**8, "おく", "億"), (10**4, "まん", "万"), (1, "", "")
DAYS = dict(enumerate(str.split("ついたち ふつか みっか よっか いつか むいか なのか ようか"), 1))
DAYS |= {9: "ここのか", 10: "とおか", 14: "じゅうよっか", 20: "はつか", 24: "にじゅうよっか"}

# How the end of a number and the start of a counter change each other.
S = {"いち": "いっ", "はち": "はっ", "じゅう": "じゅっ"}
K = S | {"ろく": "ろっ", "ゃく": "ゃっ"}
YO = {"よん": "よ"}


class Unit(NamedTuple):
    reading: str
    surfaces: str
    changes: dict[str, str] = {}  # noqa: RUF012
    after_n: str = ""


class Phrase(NamedTuple):
    """`pattern` matches each usual spelling, and `digits` and `kanji` are two of them."""

    reading: str
    pattern: str
    digits: str
    kanji: str

    def __add__(self, other):
        return Phrase(*(mine + theirs for mine, theirs in zip(self, other, strict=True)))


class Case(NamedTuple):
    kind: str
    reading: str
    text: str
    phrase: Phrase

    def is_in(self, text: str) -> bool:
        numeral = "[0-9〇一二三四五六七八九十百千万億兆]"
        return bool(re.search(f"(?<!{numeral})(?<![.,]){self.phrase.pattern}(?!{numeral})", text))


def _groups(value: int) -> list[tuple[int, str, str]]:
    return [(value // size % 10**4, *names) for size, *names in MYRIADS if value // size % 10**4]


def aloud(value: int) -> str:
    said = ""
    for group, myriad, _ in _groups(value):
        for size, place, _ in PLACES:
            if digit := group // size % 10:
                count = DIGITS[digit] if digit > 1 or size == 1 else ""
                said += JOINED.get(digit * size, count + place)
        said = (_changed(said, S) if myriad == "ちょう" else said) + myriad
    return said or DIGITS[0]


def in_kanji(value: int) -> str:
    text = ""
    for group, _, myriad in _groups(value):
        for size, _, place in PLACES:
            if digit := group // size % 10:
                text += ("〇一二三四五六七八九"[digit] if digit > 1 or size == 1 else "") + place
        text += myriad
    return text or "零"


def _changed(said: str, changes: dict[str, str]) -> str:
    old = next((old for old in changes if said.endswith(old)), "")
    return said.removesuffix(old) + changes.get(old, "")


def _spoken(number: str, unit: Unit) -> str:
    said, counter = _changed(number, unit.changes), unit.reading
    if counter[0] in "はひふへほ" and said.endswith("っ"):
        counter = chr(ord(counter[0]) + 2) + counter[1:]
    elif unit.after_n and said.endswith("ん") and (unit.after_n == "ぷん" or said[-2] != "よ"):
        counter = unit.after_n
    return said + counter


def counted(value: int, unit: Unit, reading: str = "") -> Phrase:
    mixed = ["".join(f"{g:{comma}}{m}" for g, _, m in _groups(value)) or "0" for comma in ("", ",")]
    kanji, surfaces = in_kanji(value), unit.surfaces.split() or [""]
    spellings = "|".join([*mixed, str(value), *([] if "年" in surfaces else [f"{value:,}"]), kanji])
    pattern = f"(?:{spellings})(?:{'|'.join(surfaces)})"
    said = reading or _spoken(aloud(value), unit)
    return Phrase(said, pattern, mixed[0] + surfaces[0], kanji + surfaces[0])


def _amount(rng: random.Random) -> Phrase:
    value = rng.randrange(1, 10 ** rng.choice([1, 2, 2, 3, 4])) * 10 ** rng.choice(
        [1, 2, 3, 4, 4, 8]
    )
    return counted(value, Unit("えん", "円", YO))


def _date(rng: random.Random) -> Phrase:
    month, day = rng.randint(1, 12), rng.randint(1, 30)
    seven = {"なな": "しち"} if rng.random() < 0.7 else {}
    date = counted(month, Unit("がつ", "月", {"よん": "し", "なな": "しち", "きゅう": "く"}))
    date += counted(day, Unit("にち", "日", seven | {"きゅう": "く"}), DAYS.get(day, ""))
    year = counted(rng.randint(1950, 2040), Unit("ねん", "年", YO))
    return year + date if rng.random() < 0.3 else date


def _time(rng: random.Random) -> Phrase:
    hour = counted(rng.randint(1, 23), Unit("じ", "時", YO | {"なな": "しち", "きゅう": "く"}))
    minutes = counted(rng.randint(1, 59), Unit("ふん", "分", K, "ぷん"))
    return rng.choice([hour, hour + minutes, hour + minutes, hour + Phrase("はん", *"半半半")])


def _ordinal(unit: Unit, most: int) -> Callable[[random.Random], Phrase]:
    return lambda rng: Phrase("だい", *"第第第") + counted(rng.randint(1, most), unit)


def _count(unit: Unit, most: int, least: int = 1) -> Callable[[random.Random], Phrase]:
    """Small counts are the commonest, and the likeliest to sound like another word."""
    return lambda rng: counted(rng.randint(least, rng.choice([min(10, most), most])), unit)


def _decimal(unit: Unit) -> Callable[[random.Random], Phrase]:
    def make(rng: random.Random) -> Phrase:
        whole = rng.randint(0, rng.choice([9, 99]))
        fraction = rng.choice(["", str(rng.randint(0, 9))]) + str(rng.randint(1, 9))
        said = (_changed(aloud(whole), S) if whole else "れい") + "てん"
        said = _spoken(said + "".join(DIGITS[int(digit)] for digit in fraction), unit)
        surfaces = unit.surfaces.split()
        text = f"{whole}.{fraction}{surfaces[0]}"
        return Phrase(said, rf"{whole}\.{fraction}(?:{'|'.join(surfaces)})", text, text)

    return make


PERCENT = Unit("ぱーせんと", "% パーセント", {"じゅう": "じゅっ"})
# A kind, what makes its numbers, and carriers: `reading:text`, with _ where the number stands.
KINDS = [
    ("Amounts", _amount, "_:_ ごうけいは_です:合計は_です _をふりこみました:_を振り込みました"),
    ("Amounts", _amount, "よさんを_にふやす:予算を_に増やす ねだんは_でした:値段は_でした"),
    ("Amounts", _amount, "うりあげが_をこえた:売上が_を超えた _かかります:_かかります"),
    ("Dates", _date, "_:_ _からはじまります:_から始まります しめきりは_です:締め切りは_です"),
    ("Dates", _date, "_までにていしゅつする:_までに提出する かいぎを_にひらく:会議を_に開く"),
    ("Times", _time, "_:_ _にしゅうごうです:_に集合です あしたの_からです:明日の_からです"),
    ("Times", _time, "でんしゃは_にでます:電車は_に出ます _ごろつきます:_頃着きます"),
    ("Ordinals", _ordinal(Unit("かい", "回", K), 60), "_のたいかい:_の大会 _かいぎ:_会議"),
    ("Ordinals", _ordinal(Unit("しょう", "章", S), 20), "_をよむ:_を読む ほんの_では:本の_では"),
    ("Ordinals", _ordinal(Unit("じょう", "条"), 200), "_のきてい:_の規定 ほう_により:法_により"),
    ("Ordinals", _count(Unit("ばんめ", "番目"), 30), "まえから_です:前から_です _のれつ:_の列"),
    ("Decimals", _decimal(Unit("ばい", "倍")), "_になった:_になった さくねんの_です:昨年の_です"),
    ("Decimals", _decimal(PERCENT), "_ぞうかした:_増加した きんりは_です:金利は_です"),
    (
        "Decimals",
        _decimal(Unit("きろ", "キロ km kg")),
        "えきから_です:駅から_です _あるいた:_歩いた",
    ),
    ("Percentages", _count(PERCENT, 100), "_:_ ぜんたいの_をしめる:全体の_を占める"),
    ("Percentages", _count(PERCENT, 100), "_びきです:_引きです かくりつは_だ:確率は_だ"),
    ("Percentages", _count(Unit("わり", "割"), 9), "やく_がさんせい:約_が賛成 _をこえる:_を超える"),
    (
        "Counts",
        _count(Unit("にん", "人", YO), 500, 3),
        "さんかしゃは_です:参加者は_です _でいく:_で行く",
    ),
    (
        "Counts",
        _count(Unit("ほん", "本", K, "ぼん"), 40),
        "ぺんを_かった:ペンを_買った _のき:_の木",
    ),
    ("Counts", _count(Unit("ひき", "匹", K, "びき"), 30), "ねこが_いる:猫が_いる _のいぬ:_の犬"),
    (
        "Counts",
        _count(Unit("まい", "枚"), 300),
        "かみを_ください:紙を_ください _のしゃしん:_の写真",
    ),
    ("Counts", _count(Unit("こ", "個", K), 100), "りんごを_かう:りんごを_買う _いりです:_入りです"),
    ("Counts", _count(Unit("さつ", "冊", S), 50), "ほんを_かりた:本を_借りた _のざっし:_の雑誌"),
    (
        "Counts",
        _count(Unit("けん", "件", K), 900),
        "ちゅうもんが_あった:注文が_あった _のそうだん:_の相談",
    ),
    ("Counts", _count(Unit("だい", "台"), 60), "くるまが_ある:車が_ある _のぱそこん:_のパソコン"),
    (
        "Counts",
        _count(Unit("かい", "階", K, "がい"), 40),
        "びるの_にある:ビルの_にある _のへや:_の部屋",
    ),
    ("Counts", _count(Unit("さい", "歳 才", S), 99), "むすこは_です:息子は_です _のとき:_のとき"),
    (
        "Counts",
        _count(Unit("かげつ", "か月 ヶ月 カ月 ヵ月", K), 24),
        "_かかる:_かかる あと_です:あと_です",
    ),
    ("Counts", _count(Unit("じかん", "時間", YO), 48), "_まった:_待った まいにち_ねる:毎日_寝る"),
]

# Everyday words that sound like a number, or like one with its counter.
SOUND_ALIKES = str.split(
    """にじゅうにかかる:二重 にじゅうのいみ:二重 さんごのけいか:産後 さんごのたいちょう:産後
    せんごのにほん:戦後 せんごさいだいの:戦後 はちまんぐうにいく:八幡宮 さんかする:参加
    ごかいをまねく:誤解 ごかいしないで:誤解 よめいをせんこく:余命 よじょうなざいこ:余剰
    くじをひく:くじ にほんのれきし:日本 じゅうぶんなじかん:十分
    いっけんかんたんだ:一見 いっさいかんけいない:一切 さんせいです:賛成 さんそがたりない:酸素
    ごじをなおす:誤字 じゅうだいなもんだい:重大 きゅうかをとる:休暇 きゅうだんのほうしん:球団
    せんとうがつづく:戦闘 せんだいにすむ:仙台 せんしゅうのかいぎ:先週 ごえんがある:縁
    いつかあいたい:いつか ほんとうなのか:なのか どうしようか:しようか はっけんする:発見
    はっそうのてんかん:発想 いちばんすきだ:一番 いちぶのひと:一部 さんちょうにつく:山頂
    さんぽにいく:散歩 にばんせんじ:二番煎じ せんたいのしゅうり:船体 ごさんだった:誤算
    じっけんのけっか:実験 じっこうする:実行 せんこうをおこなう:選考 きゅうこうにのる:急行
    じゅうてんをおく:重点 れいねんどおり:例年 さんごしょう:礁 ろくがする:録画
    さんぎょうのはってん:産業 せんもんのいしゃ:専門 ごめいわくです:迷惑 きゅうしゅうにいく:九州
    じゅうしょをかく:住所 まんいんでんしゃ:満員 ごじつれんらくします:後日
    ごかい:誤解 はってんがある:発展 じゅうてんの:重点 きゅうきゅうの:救急 せんどがおちる:鮮度
    えきにいく:駅に がっこうにかよう:学校に ひとくちたべる:一口 たなかさんにきく:さんに"""
)


def cases(count: int, seed: int) -> Iterator[Case]:
    """About as many of each kind."""
    rng, by_kind = random.Random(seed), {}
    for kind, make, carriers in KINDS:
        by_kind.setdefault(kind, []).extend((make, c.split(":")) for c in carriers.split())
    for at in range(count):
        kind = list(by_kind)[at % len(by_kind)]
        make, (reading, text) = rng.choice(by_kind[kind])
        phrase = make(rng)
        yield Case(kind, reading.replace("_", phrase.reading), text, phrase)
