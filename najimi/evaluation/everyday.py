"""What a version does to everyday Japanese: how much breaks, and which words were displaced."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from najimi.conversion.converter import Converter, Mode
from najimi.evaluation.examples import Errors, make_example
from najimi.evaluation.general_text import GeneralText, general_text
from najimi.evaluation.probe import probe
from najimi.evaluation.schema import Displaced, DisplacedExample, Everyday, Example
from najimi.evaluation.scores import count_errors
from najimi.lm.trigram import Trigram
from najimi.text.sentence import Sentence, Word
from najimi.threads import in_threads

MAX_DISPLACED = 20
EXAMPLES_OF_A_WORD = 3
EXAMPLES = 5

_STANDS_ALONE = re.compile("[^ぁ-ゖ]{2,}")  # Nobody converts a stem or a suffix by itself.


class SideEffects(NamedTuple):
    everyday: Everyday
    displaced: list[Displaced]


def side_effects(old: Converter, new: Converter, mode: Mode, same_base: bool) -> SideEffects:
    # Text from one base would flatter it against another.
    generated = _generate(new) if same_base and new is not old else GeneralText([], [])
    right, broken = _broken(old, new, [*probe(), *generated.sentences], mode)
    words = [Sentence(*word) for word in generated.words if _STANDS_ALONE.fullmatch(word.surface)]
    _, alone = _broken(old, new, words, mode)
    everyday = Everyday(
        right_sentences=right,
        broken_sentences=len(broken),
        broken_share=len(broken) / max(right, 1),
        same_base=same_base,
        examples=broken[:EXAMPLES],
    )
    return SideEffects(everyday, _displaced(old, new, [*alone, *broken], mode))


def _is_same(one: Trigram, other: Trigram) -> bool:
    return one is other or bool(one.path and other.path and one.path.name == other.path.name)


def _generate(new: Converter) -> GeneralText:
    base, model = new.base.model.trigram, new.model
    corpora = [layer.component.trigram for layer in model.layers]
    if not _is_same(model.trigram, base):
        corpora.append(model.trigram)
    return general_text(base, corpora, new.dictionary.lexicon, "report")


def _broken(
    old: Converter, new: Converter, sentences: Sequence[Sentence], mode: Mode
) -> tuple[int, list[Example]]:
    """How many of the sentences `old` gets right, and those of them that `new` does not."""

    def outputs(converter: Converter, some: Sequence[Sentence]) -> list[str]:
        return in_threads(lambda s: converter.texts(s.reading or "", mode=mode)[0], some)

    before = outputs(old, sentences)
    right = [at for at, errors in enumerate(count_errors(before, sentences)) if not errors]
    kept = [sentences[at] for at in right]
    after = outputs(new, kept)
    rows = zip(right, after, count_errors(after, kept).tolist(), strict=True)
    return len(right), [
        make_example(sentences[at], before[at], text, Errors(0, errors, errors, 0))
        for at, text, errors in rows
        if errors
    ]


def _displaced(
    old: Converter, new: Converter, broken: Sequence[Example], mode: Mode
) -> list[Displaced]:
    """Those with the most broken sentences first, and among equals the commonest."""
    found: dict[tuple[Word, Word], list[Example]] = {}
    for example in broken:
        before, after = (
            converter.convert(example.reading, 1, mode=mode).candidates[0].words
            for converter in (old, new)
        )
        for change in dict.fromkeys(_changes(before, after)):
            found.setdefault(change, []).append(example)
    return [
        Displaced(
            reading=was.reading,
            old=was.surface,
            new=now.surface,
            examples=[
                DisplacedExample(reading=example.reading, old=example.old, new=example.new)
                for example in sorted(examples, key=lambda e: e.old == was.surface)[
                    :EXAMPLES_OF_A_WORD
                ]
            ],
        )
        for (was, now), examples in sorted(found.items(), key=lambda item: -len(item[1]))
    ][:MAX_DISPLACED]


def _changes(before: Sequence[Word], after: Sequence[Word]) -> Iterator[tuple[Word, Word]]:
    """The shortest stretches of whole words that are read alike and written differently."""
    old, new = (
        dict(
            zip(
                accumulate((len(w.reading) for w in words), initial=0),
                range(len(words) + 1),
                strict=True,
            )
        )
        for words in (before, after)
    )
    for start, end in pairwise(sorted(old.keys() & new.keys())):
        was, now = _joined(before[old[start] : old[end]]), _joined(after[new[start] : new[end]])
        if was != now:
            yield was, now


def _joined(words: Sequence[Word]) -> Word:
    return Word("".join(w.reading for w in words), "".join(w.surface for w in words))
