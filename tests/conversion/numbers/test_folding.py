import pytest

from najimi.conversion.analysis.segmentation import analyse_text
from najimi.conversion.numbers.folding import fold_stream, fold_tokens
from najimi.lm.vocabulary import numbered

FOLDED = {
    "三千五百円です": "<kanji_number> 円/えん です/です",
    "六本と25本": "<kanji_number> 本/ほん と/と <number> 本/ほん",
    "4月1日": "<number> 月/がつ <number> 日/にち",
    "七日間": "<kanji_number> 日/にち 間/かん",
    "1,200円と1万2000円": "<grouped_number> 円/えん と/と <number> 円/えん",
    "3.5倍": "<number> 倍/ばい",
    "第二十条": "第/だい <kanji_number> 条/じょう",
    "件数100件": "件数/けんすう <number> 件/けん",
}
UNCHANGED = ["八幡宮の九重", "十分に二重だ", "一番の一部", "何十人も", "三角の千葉"]


@pytest.mark.parametrize(("text", "tokens"), FOLDED.items())
def test_a_number_becomes_its_class_and_its_counter_plain(text, tokens):
    assert fold_tokens(analyse_text(text).tokens) == tokens.split()


@pytest.mark.parametrize("text", UNCHANGED)
def test_words_that_only_hold_numerals_stay(text):
    tokens = analyse_text(text).tokens
    assert fold_tokens(tokens) == tokens


def test_a_stream_is_folded_as_its_sentences_are():
    lines = [analyse_text(text).tokens for text in [*FOLDED, *UNCHANGED, "3", "十"]]
    stream, vocabulary = numbered(lines)
    folded, tokens = fold_stream(stream, vocabulary.tokens)
    assert tokens[: len(vocabulary.tokens)] == vocabulary.tokens
    expected = [token for line in lines for token in ("<s>", *fold_tokens(line), "</s>")]
    assert [tokens[at] for at in folded] == expected
