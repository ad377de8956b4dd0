from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from najimi.conversion.numbers.numerals import kanji, parse_number
from najimi.conversion.rewriters import counted, rewrite
from najimi.conversion.rewriters.dates import JAPAN

TODAY = date(2019, 4, 30)


@pytest.mark.parametrize(
    ("reading", "offered"),
    [
        ("はっぴゃく", "八百 800 ８００"),
        ("８００", "800 八百"),
        ("いちまんにせんさん", "一万二千三 1万2003 12,003 壱万弐千参"),
        ("いっちょういっせんまん", "一兆一千万"),
        ("さん", "③ Ⅲ"),
        ("007", "００７ 〇〇七"),
        ("さんぼんの", "三本の 3本の"),
        ("ごこまでは、", "五個までは、 5個までは、"),
        ("きょう", "2019年4月30日 2019/04/30 平成31年4月30日 火曜日"),
        ("あしたから", "令和元年5月1日から"),
        ("せんげつ", "2019年3月"),
        ("らいねん", "2020年 令和2年"),
        ("2024/2/29", "令和6年2月29日"),
        ("2024ねん", "2024年 令和6年"),
        ("にせんにじゅうよねんどの", "令和6年度の"),
        ("1989ねん", "平成元年 昭和64年"),
        ("れいわ6ねん", "令和6年 2024年"),
        ("へいせいがんねん", "平成元年 1989年"),
        ("へいせい35ねん", "2023年 令和5年"),
        ("0315", "3月15日 3/15 3:15 午前3時15分"),
        ("１２２４まで", "12月24日まで 12:24まで"),
        ("229", "2月29日"),
        ("3/15に", "3月15日に"),
        ("20240315", "2024年3月15日 令和6年3月15日"),
        ("14:30から", "14時30分から 午後2時半から"),
        ("900", "9:00 9時 午前9時"),
        ("まる2", "② ❷"),
        ("まるさんじゅうろくの", "㊱の"),
        ("くろまる10", "❿"),
        ("かっこ１", "⑴ (1) ㈠"),
        ("まるA", "Ⓐ"),
        ("えーあい", "AI ai ＡＩ"),
        ("だぶりゅーえいちおーの", "WHOの"),
        ("やじるし", "→ ←"),
        ("ほし", "★ ☆"),
    ],
)
def test_offers(reading, offered):
    assert set(offered.split()) <= set(rewrite(reading, [reading], TODAY))


@pytest.mark.parametrize(
    ("reading", "offered"),
    [
        ("ろっぴき", "六匹 6匹"),
        ("はっぴゃくえん", "八百円 800円"),
        ("さんびゃっぽん", "三百本 300本"),
        ("じっぷん", "十分 10分"),
        ("よんぷん", "四分"),
        ("さんがい", "三階"),
        ("いっさつ", "一冊"),
        ("にじゅうよにん", "24人"),
        ("くじはん", "9時半"),
        ("しがつ", "4月"),
        ("はつかかん", "20日間"),
        ("ふたりめ", "二人目"),
        ("だいさんじゅうにじょう", "第三十二条 第32条"),
        ("3ぼん", "3本 三本"),
        ("3まんえん", "3万円 30,000円"),
        ("1.5きろ", "1.5キロ"),
    ],
)
def test_counters_and_their_sound_changes(reading, offered):
    assert set(offered.split()) <= set(counted(reading))


@pytest.mark.parametrize(
    "reading",
    [
        "",
        "えん",
        "はっぴゃく",
        "さんぼんの",
        "にぴき",
        "ろっさつ",
        "いちほん",
        "よほん",
        "にじゅうがつ",
    ],
)
def test_what_nobody_says_is_not_counted(reading):
    assert counted(reading) == []


def test_the_present_time_is_offered():
    now = datetime(2024, 3, 15, 14, 5)
    assert rewrite("いま", ["今"], now) == ["14:05", "14時5分", "午後2時5分"]
    assert rewrite("にちじ", ["日時"], now) == ["2024/03/15 14:05", "2024年3月15日 14時5分"]


def test_the_clock_is_japans():
    before = datetime.now(JAPAN)
    offered = rewrite("いまから", ["今から"])[0]
    assert offered in {f"{now.hour}:{now:%M}から" for now in (before, datetime.now(JAPAN))}


@pytest.mark.parametrize(
    ("reading", "absent"),
    [("0230", "月"), ("1332", "月"), ("2560", ":"), ("12345", "月"), ("けいえい", "K")],
)
def test_what_cannot_be_meant_is_not_offered(reading, absent):
    assert not any(absent in text for text in rewrite(reading, [reading], TODAY))


def test_width_and_case_keep_the_rest_of_the_segment():
    assert rewrite("pdfを", ["pdfを"])[:3] == ["PDFを", "Pdfを", "ｐｄｆを"]
    assert rewrite("がいど", ["ガイド"]) == ["ｶﾞｲﾄﾞ"]


def test_nothing_is_offered_twice_or_without_cause():
    assert rewrite("ろっぴき", ["六匹", "６匹"]) == ["6匹"]
    assert rewrite("へんかんする", ["変換する"]) == []
    assert not any("月" in text for text in rewrite("2023/2/29", []))


def spoken(value):
    """A number below 10,000 as it is said, built in another way than the parser's."""
    text = kanji(value).translate(
        str.maketrans(
            dict(
                zip(
                    "一二三四五六七八九十百千",
                    str.split("いち に さん よん ご ろく なな はち きゅう じゅう ひゃく せん"),
                    strict=True,
                )
            )
        )
    )
    changes = "さんひ:さんび ろくひ:ろっぴ はちひ:はっぴ さんせ:さんぜ はちせ:はっせ"
    for change in changes.split():
        text = text.replace(*change.split(":"))
    return text


def test_every_number_below_ten_thousand_is_understood():
    assert [parse_number(spoken(value)) for value in range(1, 10_000)] == list(range(1, 10_000))


PARTS = str.split(
    "まる かっこ えー あい : 03 "
    "いっ さん じゅう まん ちょう 0 9 ９ ٣ ² 99999999999 , . / ねん がつ れいわ の ぽん だい め"
)


@settings(derandomize=True, deadline=None, max_examples=500, database=None)
@given(st.lists(st.sampled_from(PARTS), max_size=6).map("".join))
def test_any_reading_gives_distinct_new_candidates(reading):
    extra = rewrite(reading, [reading], TODAY)
    assert all(extra)
    assert len({reading, *extra}) == len(extra) + 1
