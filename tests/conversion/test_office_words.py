"""What the packaged base writes for the names, addresses and numbers that an office types."""

import pytest

from najimi.conversion.input_method.composition import compose
from najimi.conversion.layer import Layer
from najimi.conversion.options import Options
from najimi.lm.mixture import Component

WRITTEN = """
しがつついたちのごごさんじ 4月1日の午後3時
ななじゅうはっさい 78歳
いちにちさんかい 1日3回
ごぜんくじにごにんでうかがいます 午前9時に5人で伺います
にじゅうごまんえん 25万円
いちぶのひと 一部の人
だいさんしゃ 第三者
しちごさん 七五三
さとうさま 佐藤様
はせがわさまあてにおくる 長谷川様宛に送る
みなさま 皆様
こやまさんからでんわがありました 小山さんから電話がありました
おかさんからでんわがありました 岡さんから電話がありました
かいさんからでんわがありました 甲斐さんから電話がありました
かいさん 解散
ふじさんにのぼる 富士山に登る
いわてけんかみへいぐんおおつちちょうあんど 岩手県上閉伊郡大槌町安渡
ちよだくかんだじんぼうちょうにあります 千代田区神田神保町にあります
あんどした 安堵した
"""


@pytest.mark.parametrize(("reading", "text"), [*map(str.split, WRITTEN.strip().splitlines())])
def test_it_comes_first(base, reading, text):
    assert base.texts(reading) == [text]


@pytest.mark.parametrize(
    ("reading", "other"),
    [
        ("ななじゅうはっさい", "七十八歳"),
        ("しがつついたちのごごさんじにかいぎをひらきます", "四月一日の午後三時に会議を開きます"),
        ("にじゅうごまんえんをふりこむ", "二十五万円を振り込む"),
    ],
)
def test_the_other_spelling_of_numbers_is_among_the_first_three(base, reading, other):
    assert other in [candidate.text for candidate in compose(base, reading, Options(3)).candidates]


def test_a_layer_that_replaces_the_trigram_keeps_the_names_of_its_classes(base):
    version = base.derive(base.model.with_layer(Layer(Component(base.model.trigram, 1.0))))
    for reading in WRITTEN.split()[::2]:
        before, after = (one.convert(reading).candidates[0] for one in (base, version))
        assert (after.text, after.score) == (before.text, pytest.approx(before.score, abs=0.2))
