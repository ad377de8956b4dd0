"""Pairs of spellings. 行う → 行なう reaches 行いました, and leaves 学校に行った alone."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from najimi.conversion.analysis.segmentation import analyse_text
from najimi.conversion.candidate import Candidate
from najimi.conversion.restyling.edits import Edit
from najimi.conversion.restyling.units import Units, is_inflected, morphemes_of
from najimi.text.kana import has_kanji, normalise_reading, normalise_width, to_narrow
from najimi.text.style import Spelling

# What may follow a stem within its word, by the last kana of the dictionary form.
_GODAN = {"う": "わいうえおっ", "く": "かきくけこいっ", "ぐ": "がぎぐげごい", "す": "さしすせそ"}
_GODAN |= {"つ": "たちつてとっ", "ぬ": "なにぬねのん", "ぶ": "ばびぶべぼん", "む": "まみむめもん"}
_GODAN |= {"る": "らりるれろっんい"}
_POTENTIAL = "(?:る|れ|よう)?"  # After the e form, as in 行える.
_ICHIDAN = "|る|れ|ろ|よう?|りゃ|ん"
_SURU = "[さしすせじずぜ](?:る|れ|ろ|よう?)?"
_ADJECTIVE = "|い|く|かっ|けれ|かろう?|き|けりゃ"
_GOES_ON = re.compile("ま[すせし]|[たて]|ながら|やす|にく")
_MARKS = re.compile(r"[\W_]+")


class Pair(NamedTuple):
    """`endings` is what may follow it in its word, if it is the stem of one that inflects.

    Where `avoid` has kanji, `reading` tells it from its homographs. Before `other`, the stem is
    another verb's.
    """

    avoid: str
    write: str
    reading: str
    endings: re.Pattern[str] | None = None
    other: str = ""


class Spellings:
    def __init__(self, spellings: Iterable[Spelling]) -> None:
        self._by_start: dict[str, list[Pair]] = {}
        pairs = (pair for spelling in spellings for pair in pairs_of(spelling))
        for pair in sorted(pairs, key=lambda pair: -len(pair.avoid)):
            self._by_start.setdefault(pair.avoid[0], []).append(pair)
        # One class of characters is searched for far faster than hundreds of alternatives.
        self.pattern = re.compile(f"[{re.escape(''.join(self._by_start))}]")
        self._avoided = {
            first: re.compile("|".join(re.escape(pair.avoid) for pair in own))
            for first, own in self._by_start.items()
        }

    def edits(self, candidate: Candidate) -> Iterator[Edit]:
        """Of two that begin together, the longer wins."""
        text, units, done = to_narrow(candidate.text), None, 0
        for found in self.pattern.finditer(text):
            if (start := found.start()) >= done and self._avoided[found[0]].match(text, start):
                units = units or Units(candidate)
                for pair in self._by_start[found[0]]:
                    if text.startswith(pair.avoid, start) and _applies(pair, text, start, units):
                        yield Edit(start, done := start + len(pair.avoid), pair.write)
                        break


def faults_of(spellings: Sequence[Spelling]) -> dict[int, str]:
    """By index, why a rule cannot be applied. Without those, the rest can."""
    faults, earlier = {}, dict[tuple[str, str], Spelling]()
    written: dict[tuple[str, str], Spelling] = {}
    for index, spelling in enumerate(spellings):
        if fault := _fault_of(spelling):
            faults[index] = fault
            continue
        pair = pairs_of(spelling)[0]
        avoided, wanted = ((normalise_width(text), pair.reading) for text in pair[:2])
        other = earlier.get(avoided)
        if other and pairs_of(other)[0].write != pair.write:
            faults[index] = f"It contradicts {other}. Keep one of the two."
        elif chained := earlier.get(wanted) or written.get(avoided):
            faults[index] = (
                f"Between it and {chained}, one writes what the other avoids. Let both write the "
                "spelling that you want in the end."
            )
        else:
            earlier[avoided] = written[wanted] = spelling
    return faults


@lru_cache(maxsize=1 << 14)
def pairs_of(spelling: Spelling) -> tuple[Pair, ...]:
    """The stems, if both sides inflect alike, and the words as they were given."""
    avoid, write = normalise_width(spelling.avoid), spelling.write
    whole = Pair(avoid, write, _reading(avoid, write))
    *others, last = morphemes_of(avoid)
    if others and last.surface() == "ます":  # 致します stands for 致す.
        last = others[-1]
    elif "連用形" in last.part_of_speech()[5]:  # That form is a word of its own too, as 及び is.
        return (whole,)
    kind, lemma = last.part_of_speech()[4], last.dictionary_form()
    if kind == "カ行変格":
        return *_forms_of_kuru(whole), whole
    is_suru = kind == "サ行変格" and len(lemma) > len("する")  # As 対する.
    stem = avoid[: last.begin()] + lemma[: -1 - is_suru]
    ending, endings = avoid[len(stem) :], _endings(kind, lemma[-1]) if is_inflected(last) else None
    is_alike = stem and avoid.startswith(stem) and write.endswith(ending) and write != ending
    if not (endings and ending and is_alike):
        return (whole,)
    parts = stem, write.removesuffix(ending), whole.reading.removesuffix(ending)
    return Pair(*parts, re.compile(endings), _other_verb(last)), whole


def _endings(kind: str, last_kana: str) -> str | None:
    if kind.startswith("五段") and last_kana in _GODAN:
        return f"[{_GODAN[last_kana]}]う?{_POTENTIAL}"
    if kind == "サ行変格":
        return _SURU
    return _ICHIDAN if "一段" in kind else _ADJECTIVE if kind == "形容詞" else None


def _other_verb(verb: Any) -> str:
    """行える is a form of 行う, but 分かれる is none of 分かる. Gives the kana after its stem."""
    lemma = verb.dictionary_form()
    if not verb.part_of_speech()[4].startswith("五段"):
        return ""
    kana = _GODAN[lemma[-1]][3]
    *_, potential = morphemes_of(f"{lemma[:-1]}{kana}る")
    is_other = potential.dictionary_form().endswith(f"{kana}る")
    return kana if is_other and potential.normalized_form() != verb.normalized_form() else ""


def _forms_of_kuru(whole: Pair) -> Iterator[Pair]:
    """Its stem changes its sound, which 来 does not show."""
    stems = whole.avoid[:-1], whole.write[:-1]
    if all(text.endswith(("来る", "くる")) for text in whole[:2]):
        for kana, endings in (("き", ""), ("く", "る|れ"), ("こ", "|い|よう?|れる?")):
            avoid, write = (re.sub("く$", kana, stem) for stem in stems)
            reading = whole.reading and whole.reading[:-2] + kana
            yield Pair(avoid, write, reading, re.compile(endings))


def _reading(avoid: str, write: str) -> str:
    """等 is など for 等 → など, and きょう stays the reading of 今日 for 今日 → 本日."""
    if not has_kanji(avoid):
        return ""
    wanted, usual = ("".join(w.reading for w in analyse_text(t).words) for t in (write, avoid))
    return usual if wanted != usual and analyse_text(avoid, wanted).new_words else wanted


def _applies(pair: Pair, text: str, start: int, units: Units) -> bool:
    end = start + len(pair.avoid)
    first, last, unit = units.at(start)
    if first != start:
        return False
    if last < end:
        _, last, unit = units.at(end - 1)
    if pair.endings:
        if not (unit.inflects and pair.endings.fullmatch(text, end, last)):
            last = units.end_of_inflected(end - 1) or 0
        is_whole = last >= end and bool(pair.endings.fullmatch(text, end, last))
        if pair.other and text.startswith(pair.other, end):
            is_whole = is_whole and text.startswith("ば", last)
    else:  # 申し込み is a noun, and 申し込みます a verb.
        is_whole = last == end and not (unit.inflects and _GOES_ON.match(text, end))
    if not is_whole or (pair.reading and not units.is_read(start, end, pair.reading)):
        return False
    lead = pair.write.find(pair.avoid)  # As in 問合せ → お問合せ, whose お may be there already.
    return not (0 <= lead <= start and text.startswith(pair.write, start - lead))


def _fault_of(spelling: Spelling) -> str | None:
    avoid, write = spelling.avoid, spelling.write
    if not (avoid.isprintable() and write.replace("\u3000", " ").isprintable()):
        return "It holds a line break or another character that cannot be seen. Remove that."
    if avoid != avoid.strip() or write != write.strip():
        return "It begins or ends with a space. Remove that."
    if avoid == write:
        return "Both spellings are the same. Change one, or drop the rule."
    if _MARKS.fullmatch(avoid) and normalise_reading(avoid) in "、。，．":
        return "It changes punctuation, which the style's `punctuation` does. Set that instead."
    return None
