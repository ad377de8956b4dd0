"""Proposes the rules that a corpus nearly always follows."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import islice

from pydantic import BaseModel, ConfigDict

from najimi.conversion.analysis.readings import with_reading
from najimi.conversion.converter import MAX_READING, Converter
from najimi.conversion.personal_data.detection import NO_ROSTER, find
from najimi.conversion.personal_data.roster import Roster
from najimi.conversion.restyling.restyler import as_written, rules_of
from najimi.conversion.restyling.spellings import Spellings, faults_of
from najimi.conversion.restyling.variants import Lemma, are_variants, lemmas_in
from najimi.text.kana import has_kanji
from najimi.text.sentence import Sentence
from najimi.text.style import Spelling, Style
from najimi.threads import pause_point

MAX_SENTENCES, MAX_CONVERTED, MAX_PROPOSED = 10_000, 3_000, 200
MIN_SENTENCES = 5  # That write the proposed spelling.
MIN_KANA = 3
MIN_SHARE = 0.8

CHOICES = {
    "numerals": ("digits", "kanji"),
    "digits": ("half", "full"),
    "latin": ("half", "full"),
    "long_vowel": ("keep", "drop"),
}


class Proposal(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    style: dict[str, str | list[dict[str, str]]]
    """A style of this one rule."""
    counts: dict[str, int]
    """How often the corpus writes each way, the proposed one last."""


def infer_style(
    sentences: Iterable[Sentence], version: Converter, roster: Roster = NO_ROSTER
) -> list[Proposal]:
    """The settings, and then the spellings that the corpus or the `version` departs from most."""
    written = (s for s in sentences if s.text and len(s.text) < MAX_READING // 10)
    sample = list({s.text: s for s in islice(written, MAX_SENTENCES)}.values())
    texts = [as_written(sentence.text or "", sentence.reading) for sentence in sample]
    tallies = {"punctuation": _punctuation("".join(text.text for text in texts))}
    for name, values in CHOICES.items():
        # What one value would change is written as the other wants.
        opposite = [next(rules_of(Style.of({name: value}))) for value in reversed(values)]
        counts = (sum(len(list(rules.edits(text))) for text in texts) for rules in opposite)
        tallies[name] = dict(zip(values, counts, strict=True))
    proposals = []
    for name, tally in tallies.items():
        ordered = dict(sorted(tally.items(), key=lambda item: item[1]))
        if _is_clear(ordered):
            proposals.append(Proposal(style={name: list(ordered)[-1]}, counts=ordered))

    spellings = [
        s for s in _spellings(sample, version) if not find(f"{s.avoid}、{s.write}", roster)
    ]
    for spelling in spellings[:MAX_PROPOSED]:
        pause_point()
        both = (Spellings([each]) for each in (spelling, Spelling(spelling.write, spelling.avoid)))
        counts = (sum(len(list(rules.edits(text))) for text in texts) for rules in both)
        tally = dict(zip((spelling.avoid, spelling.write), counts, strict=True))
        if _is_clear(tally):
            proposals.append(Proposal(style=Style(spellings=(spelling,)).as_json(), counts=tally))
    return proposals


def _is_clear(counts: dict[str, int]) -> bool:
    *_, proposed = counts.values()
    return proposed >= max(MIN_SENTENCES, MIN_SHARE * sum(counts.values()))


def _punctuation(text: str) -> dict[str, int]:
    """A full stop in ，。 counts for the pair that its commas belong to."""
    comma, stop, latin_comma, latin_stop = map(text.count, "、。，．")
    with_latin = round(stop * latin_comma / max(comma + latin_comma, 1))
    to_stop = round(latin_comma * stop / max(stop + latin_stop, 1))
    return {
        "、。": comma + stop - with_latin,
        "，．": latin_stop + latin_comma - to_stop,
        "，。": with_latin + to_stop,
    }


def _spellings(sample: Sequence[Sentence], version: Converter) -> list[Spelling]:
    """Also those that the corpus never has: the version's are what people must keep correcting."""
    readings = (with_reading(sentence).reading for sentence in sample[:MAX_CONVERTED])
    converted = (version.texts(reading, fast=True)[0] for reading in readings if reading)
    own, forms = Counter[Lemma](), defaultdict[Lemma, Counter[str]](Counter)
    for sentence in sample:
        for lemma, form in dict(lemmas_in(sentence.text or "")).items():
            own[lemma] += 1
            forms[lemma][form] += 1
    seen = own + Counter(lemma for text in converted for lemma, _ in lemmas_in(text))
    usual = {
        lemma.word: lemma for lemma, count in reversed(own.most_common()) if count >= MIN_SENTENCES
    }
    found = []
    for lemma, _ in seen.most_common():
        wanted = usual.get(lemma.word, lemma)
        # Long vowels have a setting, and two kana are too many words to give them one kanji.
        is_apart = lemma.spelling.rstrip("ー") != wanted.spelling.rstrip("ー")
        is_plain = has_kanji(lemma.spelling) or len(lemma.spelling) >= MIN_KANA
        is_stray = len(lemma.spelling) == 1 and not own[lemma]
        if is_apart and is_plain and not is_stray and are_variants(lemma, wanted):
            found.append(_as_people_say(lemma.spelling, wanted.spelling, forms[wanted]))
    faults = faults_of(found := list(dict.fromkeys(found)))
    return [spelling for at, spelling in enumerate(found) if at not in faults]


def _as_people_say(avoid: str, write: str, forms: Counter[str]) -> Spelling:
    """People know the rule for 下さる by its usual form, 下さい."""
    if write.endswith("さる") and forms[write[:-1] + "い"] > forms.total() / 2:
        return Spelling(avoid[:-1] + "い", write[:-1] + "い")
    return Spelling(avoid, write)
