"""What a version does to everyday Japanese: how much breaks, and which words were displaced."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import filterfalse
from typing import NamedTuple
from weakref import WeakKeyDictionary

from najimi.conversion.converter import Converter, Mode
from najimi.conversion.corrections import Stem
from najimi.conversion.second_pass.network import remembering
from najimi.evaluation.at_risk import at_risk, common_words, new_corrections
from najimi.evaluation.displacement import displaced
from najimi.evaluation.examples import Errors, make_example
from najimi.evaluation.general_text import GeneralText
from najimi.evaluation.lone_words import lone_words, new_collocations
from najimi.evaluation.probe import probe
from najimi.evaluation.report import Comparison
from najimi.evaluation.schema import Displaced, Everyday, EverydayKind, EverydayPart, Example
from najimi.evaluation.scores import count_errors
from najimi.lm.arrayfile import Array
from najimi.text.sentence import Sentence
from najimi.threads import in_threads

EXAMPLES = 5
# A kind of text speaks for the version only with this many right, or this many broken.
ENOUGH_RIGHT, ENOUGH_BROKEN = 100, 3
DRIFT_PHRASES = 300
MAX_REMEMBERED = 5_000

Texts = dict[EverydayKind, list[Sentence]]

# The gate asks the served version and the base much the same for every candidate.
_remembered: WeakKeyDictionary[Converter, dict[tuple[str, Mode], str]] = WeakKeyDictionary()
_yardsticks: WeakKeyDictionary[Converter, Texts] = WeakKeyDictionary()


class SideEffects(NamedTuple):
    everyday: Everyday
    displaced: list[Displaced]


class _Tried(NamedTuple):
    """Of those that the old version gets right, how many there are, and the broken ones."""

    right: int
    broken: dict[Sentence, Example]

    def plus(self, other: "_Tried") -> "_Tried":
        return _Tried(self.right + other.right, self.broken | other.broken)


def side_effects(
    old: Converter, new: Converter, on_probe: Comparison, mode: Mode, same_base: bool
) -> SideEffects:
    """Harm is looked for where the two differ. `on_probe` compares them on the probe."""
    text = GeneralText(new.base.model.trigram, new.dictionary.lexicon, "report")
    tried: dict[EverydayKind, _Tried] = {"sentences": _tried_in(on_probe)}
    alone: dict[Sentence, Example] = {}
    if same_base and new is not old:  # Text from one base would flatter it against another.
        tried["sentences"] = tried["sentences"].plus(_try(old, new, text.sentences(), mode))
        words = at_risk(old, new)
        tried |= _try_each(old, new, _aimed(text, words), mode)
        alone = _try(old, new, text.lone_words(words), mode).broken
    broken = {s: example for part in tried.values() for s, example in part.broken.items()} | alone
    everyday = _everyday(tried, text, same_base, lone_words(old, new))
    return SideEffects(everyday, displaced(old, new, broken, text.times_seen, mode))


def drift(version: Converter) -> Everyday:
    """What it breaks of the text that its base gets right.

    The text is the same for every version of a base, so the harm of many steps adds up on it.
    """
    base = version.base
    text = GeneralText(base.model.trigram, base.dictionary.lexicon, "report")
    if (texts := _yardsticks.get(base)) is None:
        aimed = _aimed(text, common_words(base.model.trigram), DRIFT_PHRASES)
        texts = _yardsticks[base] = {"sentences": [*probe(), *text.sentences()], **aimed}
    return _everyday(_try_each(base, version, texts, "lattice"), text, same_base=True)


def unintended(everyday: Everyday) -> EverydayPart:
    """The kind that suffers most, without what corrections of lone words were meant to change."""
    return _worst(
        _part(part.kind, part.right_sentences, part.broken_sentences - part.by_lone_words)
        for part in everyday.parts or [everyday]
    )


def _aimed(text: GeneralText, words: Array, *count: int) -> Texts:
    return {"phrases": text.phrases(words, *count), "endings": text.endings(words, *count)}


def _tried_in(comparison: Comparison) -> _Tried:
    report, differences = comparison
    right = round((report.old.sentence_accuracy or 0) * report.labelled_sentences)
    return _Tried(right, {Sentence(e.reading, e.old): e for e in differences if e.kind == "broken"})


def _everyday(
    tried: dict[EverydayKind, _Tried],
    text: GeneralText,
    same_base: bool,
    lone: Collection[Stem] = (),
) -> Everyday:
    def is_meant(example: Example) -> bool:
        return any(
            word.reading in example.reading
            and example.new.count(word.surface) > example.old.count(word.surface)
            for word in lone
        )

    parts = [_part(kind, right, len(broken)) for kind, (right, broken) in tried.items()]
    for part, (_, broken) in zip(parts, tried.values(), strict=True):
        # Sentences are aimed at no word, so one that is common enough to break them is not excused.
        if part.kind != "sentences":
            part.by_lone_words = sum(map(is_meant, broken.values()))
    worst = _worst(parts)
    broken = tried[worst.kind or "sentences"].broken
    written = filter(text.times_seen, broken)  # A chance chain of words would only puzzle a reader.
    shown = sorted(written, key=lambda each: (is_meant(broken[each]), -text.times_seen(each)))
    examples = [broken[sentence] for sentence in shown[:EXAMPLES]]
    return Everyday(**dict(worst), parts=parts, same_base=same_base, examples=examples)


def _part(kind: EverydayKind | None, right: int, broken: int) -> EverydayPart:
    share = broken / max(right, 1)
    return EverydayPart(
        kind=kind, right_sentences=right, broken_sentences=broken, broken_share=share
    )


def _worst(parts: Iterable[EverydayPart]) -> EverydayPart:
    """Pooled, harm to one kind of text would be thinned out by the kinds that have none."""
    return max(parts, key=lambda part: (_is_enough(part), part.broken_share))


def _is_enough(part: EverydayPart) -> bool:
    return part.right_sentences >= ENOUGH_RIGHT or part.broken_sentences >= ENOUGH_BROKEN


def _try_each(
    old: Converter, new: Converter, texts: Texts, mode: Mode
) -> dict[EverydayKind, _Tried]:
    """To write a corrected reading, or its two words, as was asked is no harm."""
    readings = {correction.input[0] for correction in new_corrections(old, new)}
    pairs = {(c.first, c.second) for c in new_collocations(old, new) if c.first}

    def is_asked(sentence: Sentence) -> bool:
        def has(stem: Stem) -> bool:
            end = len(stem.reading) if stem.inflects else None
            return any(word.reading[:end] == stem.reading for word in sentence.words)

        reading = sentence.reading or ""
        near = (pair for pair in pairs if pair[0].reading in reading and pair[1].reading in reading)
        return reading in readings or any(all(map(has, pair)) for pair in near)

    return {
        kind: _try(old, new, list(filterfalse(is_asked, some)), mode)
        for kind, some in texts.items()
    }


@remembering()
def _try(old: Converter, new: Converter, sentences: Sequence[Sentence], mode: Mode) -> _Tried:
    before, accepted = _outputs(old, sentences, mode), _in_either_style(sentences, old, new)
    right = [at for at, errors in enumerate(count_errors(before, accepted)) if not errors]
    kept = [accepted[at] for at in right]
    after = _outputs(new, kept, mode)
    rows = zip(right, after, count_errors(after, kept).tolist(), strict=True)
    broken = {
        sentences[at]: make_example(sentences[at], before[at], text, Errors(0, errors, errors, 0))
        for at, text, errors in rows
        if errors
    }
    return _Tried(len(right), broken)


def _in_either_style(sentences: Sequence[Sentence], *versions: Converter) -> Sequence[Sentence]:
    """A style is no harm, and must not hide any by making the other version's text wrong."""
    if not (restylers := [version.restyler for version in versions if version.restyler]):
        return sentences
    return [
        replace(
            s, also_accepted=(*s.answers, *(t for r in restylers for t in r.sentence(s).answers))
        )
        for s in sentences
    ]


def _outputs(converter: Converter, sentences: Sequence[Sentence], mode: Mode) -> list[str]:
    if len(known := _remembered.setdefault(converter, {})) > MAX_REMEMBERED:
        known = _remembered[converter] = {}
    inputs = [(sentence.reading or "", mode) for sentence in sentences]
    missing = [each for each in inputs if each not in known]
    texts = in_threads(lambda each: converter.texts(each[0], mode=mode)[0], missing)
    known.update(zip(missing, texts, strict=True))
    return [known[each] for each in inputs]
