"""A dictionary entry as the search needs it: every form, with Mozc's connection classes."""

from najimi.conversion.dictionary import lexicon as classes
from najimi.conversion.dictionary.lexicon import Entry
from najimi.text.kana import to_katakana, to_narrow
from najimi.text.parts_of_speech import ENDINGS, SUGGESTION_ONLY, SUPPRESSED
from najimi.text.sentence import DictionaryEntry

# Someone who adds a word expects to get it, though the trigram has never seen it. But a short
# reading also turns up inside other words, so only a long one is made very cheap.
COST_BY_LENGTH = (5_000, 0, -2_500, -5_000)
RARE_FORM_COST = 2_500

_CLASS_OF = {
    "名詞": classes.NOUN,
    "短縮よみ": classes.NOUN,
    "単漢字": classes.NOUN,
    "固有名詞": classes.PROPER_NOUN,
    "人名": 1921,
    "姓": classes.FAMILY_NAME,
    "名": classes.GIVEN_NAME,
    "組織": classes.ORGANISATION,
    "地名": classes.PLACE,
    "名詞サ変": classes.SURU_NOUN,
    "名詞形動": classes.NA_ADJECTIVE,
    "数": classes.KANJI_NUMERAL,
    "アルファベット": 2643,
    "記号": classes.SYMBOL_CLASS,
    "顔文字": classes.SYMBOL_CLASS,
    "副詞": 12,
    "連体詞": 2659,
    "接続詞": 2593,
    "感動詞": 2591,
    "接頭語": 2600,
    "助数詞": classes.COUNTER,
    "接尾一般": 1949,
    "接尾人名": 1999,
    "接尾地名": 2019,
    "終助詞": 415,
    "句読点": 2652,
    "独立語": 2591,
}

# Each form is an ending and its class, as the dictionary has them for a regular word of the kind.
# A star marks a clipped or literary form, which should not crowd out everyday words.
_ICHIDAN = ":694 :701 る:680 れ:645 ろ:666 よ:687 よ:673* ん:659* りゃ:652*"


def _godan(a: str, i: str, u: str, e: str, o: str) -> str:
    return f"{a}:839 {i}:842 {u}:837 {e}:833 {e}:836 {o}:838"


_FORMS = {
    "動詞ワ行五段": "わ:821 い:829 う:813 え:804 え:809 お:817 っ:825",
    "動詞カ行五段": "か:725 き:727 く:723 け:720 け:722 こ:724 い:726 きゃ:721*",
    "動詞サ行五段": _godan(*"さしすせそ") + " しゃ:834*",
    "動詞タ行五段": _godan(*"たちつてと") + " っ:841 ちゃ:834*",
    "動詞ナ行五段": _godan(*"なにぬねの") + " ん:841 にゃ:834*",
    "動詞マ行五段": _godan(*"まみむめも") + " ん:841 みゃ:834*",
    "動詞ラ行五段": _godan(*"らりるれろ") + " っ:841 りゃ:834* ん:835* ん:840*",
    "動詞ガ行五段": _godan(*"がぎぐげご") + " い:841 ぎゃ:834*",
    "動詞バ行五段": _godan(*"ばびぶべぼ") + " ん:841 びゃ:834*",
    "動詞ハ行四段": "は:854 ひ:856 ふ:852 へ:848 へ:850",
    "動詞一段": _ICHIDAN,
    "動詞カ変": "こ:613 き:615 くる:609 くれ:598 こい:605 こよ:611 こよ:607* くりゃ:600* くん:602*",
    "動詞サ変": "し:625 し:842 さ:839 せ:624 する:621 すれ:617 しろ:619 しよ:623 せよ:620 "
    "す:622* すりゃ:618*",
    "動詞ザ変": "じ:694 じ:701 ぜ:625 ずる:621 ずれ:617 じろ:666 じよ:687 ぜよ:620 ず:622* "
    "ずりゃ:618*",
    "動詞ラ変": "ら:839 り:842 り:837 る:837 れ:833 れ:836",
    "形容詞": "い:2467 く:2472 かっ:2471 けれ:2462 かろ:2468 :2461 から:2469* かれ:2466* き:2465* "
    "くっ:2472* けりゃ:2463* きゃ:2464*",
}


def conjugate(entry: DictionaryEntry) -> list[Entry]:
    """The entry's rows. It has none if it is suppressed, or is only for suggestions.

    >>> sorted({row.surface for row in conjugate(DictionaryEntry("ぐぐる", "ググる", "動詞一段"))})
    ['ググ', 'ググよ', 'ググりゃ', 'ググる', 'ググれ', 'ググろ', 'ググん']
    """
    if entry.pos in (SUPPRESSED, SUGGESTION_ONLY):
        return []
    reading, surface = to_narrow(entry.reading), entry.surface
    if entry.pos in _CLASS_OF:
        side = _CLASS_OF[entry.pos]
        return [Entry(reading, surface, side, side, _cost(reading))]
    in_katakana = not surface.endswith(ENDINGS[entry.pos])
    rows = []
    for ending, side, extra in _forms(entry.pos):
        form, spelled = _inflect(reading, surface, entry.pos, ending)
        if in_katakana:
            spelled = to_katakana(spelled)
        if form and spelled:
            rows.append(Entry(form, spelled, side, side, _cost(form) + extra))
    return rows


def _cost(reading: str) -> int:
    return COST_BY_LENGTH[min(len(reading), len(COST_BY_LENGTH)) - 1]


def _forms(pos: str) -> list[tuple[str, int, int]]:
    listed = _FORMS[pos].split()
    if pos.endswith("五段"):  # The potential, as in 書ける, is an ichidan verb on the e form.
        e_form = listed[3].partition(":")[0]
        listed += [e_form + form for form in (":694", ":701", "る:680", "れ:645")]
    pairs = (form.split(":") for form in listed)
    return [
        (ending, int(side.rstrip("*")), RARE_FORM_COST * side.endswith("*"))
        for ending, side in pairs
    ]


def _inflect(reading: str, surface: str, pos: str, ending: str) -> tuple[str, str]:
    if pos == "動詞カ変":  # The stem's own sound changes, which 来 does not show.
        in_kana = to_katakana(surface).endswith("クル")
        spelled = surface[:-2] + ending if in_kana else surface[:-1] + ending[1:]
        return reading[:-2] + ending, spelled
    if pos == "動詞カ行五段" and ending == "い" and surface.endswith(("行く", "逝く")):
        ending = "っ"
    cut = -len(ENDINGS[pos])
    return reading[:cut] + ending, surface[:cut] + ending
