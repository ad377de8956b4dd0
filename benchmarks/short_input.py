"""Accuracy on short input, and whether corrections of it hold and leave like phrases alone.

    python -m benchmarks.short_input DATA_FOLDER [--part heldout|test] [--corrections 26]

The corrected phrases are a noun, a particle and a noun, of which the base writes only the last
wrongly, as a homophone; and as many of a noun, a particle and a verb. The like phrases end in the
same sounds, begin with another word, and were right. The base's accuracy takes numbers by value.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

import najimi
from benchmarks.by_value import in_kanji
from benchmarks.common import parser, show
from benchmarks.phrases import (
    NOUNS,
    PARTICLES,
    VERBS,
    Phrase,
    Typed,
    by_last_reading,
    cut,
    development_text,
    right_ones,
    share,
)

SAMPLE = 500
MIN_LIKE_PHRASES = 3  # Or the correction could show no harm.
OTHER_PARTICLES = ("の", "を", "は", "も", "での")
# By a verb's last kana: what replaces it in its other forms.
INFLECTIONS = {
    "う": ("います", "った", "わない"),
    "く": ("きます", "いた", "かない"),
    "す": ("します", "した", "さない"),
    "つ": ("ちます", "った", "たない"),
    "る": ("れば", "るが"),
    "む": ("みます", "んだ", "まない"),
    "ぶ": ("びます", "んだ", "ばない"),
}


def accuracy(base: najimi.Converter, phrases: Sequence[Phrase]) -> Iterator[list[str]]:
    for name, lengths in (("Lone words", (1,)), ("Phrases", (2, 3, 4))):
        right: Counter[str] = Counter()
        tried: Counter[str] = Counter()
        for phrase in islice((p for p in phrases if len(p.words) in lengths), SAMPLE):
            for (start, _), typed in phrase.frames().items():
                tried[start] += 1
                written = in_kanji(base.texts(typed.reading, context=typed.context)[0])
                right[start] += in_kanji(typed.text) in written
        yield [name, *(f"{right[start] / tried[start]:.1%}" for start in tried)]


def to_correct(base: najimi.Converter, phrases: Sequence[Phrase]) -> Iterator[Phrase]:
    """No two end in the same sound."""
    groups = by_last_reading(phrases)
    for phrase in phrases:
        last = phrase.words[-1]
        if len(like := groups.get(last.reading, ())) <= MIN_LIKE_PHRASES:
            continue
        got = base.convert(phrase.reading, 1).candidates[0].words
        is_homophone = tuple(got[:-1]) == phrase.words[:-1] and got[-1] != last
        if is_homophone and sum(p.words[-1] == got[-1] for p in like) >= MIN_LIKE_PHRASES:
            del groups[last.reading]
            yield phrase


def variations(phrase: Phrase) -> Iterator[Typed]:
    """The same two content words, with other particles between them, and in other forms."""
    first, particle, last = phrase.words
    is_noun = phrase.classes[-1] in NOUNS
    for other in OTHER_PARTICLES if is_noun else ("は", "も"):
        if other != particle.surface:
            yield Typed(first.reading + other + last.reading, first.surface + other + last.surface)
    for ending in () if is_noun else INFLECTIONS[last.reading[-1]]:
        yield Typed(phrase.reading[:-1] + ending, phrase.text[:-1] + ending)


def after_its_partner(phrase: Phrase) -> Typed:
    """The last word typed by itself, with the rest of the phrase already written."""
    last = phrase.words[-1]
    return Typed(*last, phrase.text.removesuffix(last.surface))


def measure(base: najimi.Converter, chosen: list[Phrase], every: Sequence[Phrase]) -> list[str]:
    result = najimi.adapt([phrase.bare[:2] for phrase in chosen], "correct")
    child, groups = result.converter, by_last_reading(p for p in every if len(p.words) > 1)
    frames = [typed for phrase in chosen for typed in phrase.frames().values()]
    stopped = [Typed(phrase.reading + "。", phrase.text + "。") for phrase in chosen]
    varied = [typed for phrase in chosen for typed in variations(phrase)]
    continued = list(map(after_its_partner, chosen))
    like = right_ones(
        base,
        (
            other.bare
            for phrase in chosen
            for other in groups[phrase.words[-1].reading]
            if other.words[0] != phrase.words[0]
        ),
    )
    lone = {word.reading for phrase in chosen for word in phrase.words[::2]}
    for missed in set(frames + varied + continued + like).difference(
        right_ones(child, frames + varied + continued + like)
    ):
        print(f"  {missed.context}|{child.texts(missed.reading, context=missed.context)[0]}"
              f" is not {missed.text}")  # fmt: skip
    everyday = result.report.everyday
    return [
        *(share(len(right_ones(child, s)), len(s)) for s in (stopped, frames, varied, continued)),
        share(len(like) - len(right_ones(child, like)), len(like)),
        share(sum(child.texts(reading) != base.texts(reading) for reading in lone), len(lone)),
        f"{everyday.broken_share:.1%}" if everyday else "",
    ]


def _ends_in_a_verb(phrase: Phrase) -> bool:
    if len(phrase.words) != 3 or phrase.words[1].surface not in PARTICLES:
        return False
    is_listed = phrase.reading[-1] in INFLECTIONS and phrase.text[-1] == phrase.reading[-1]
    return phrase.classes[0] in NOUNS and phrase.classes[-1] in VERBS and is_listed


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--part", choices=("heldout", "test"), default="test")
    options.add_argument("--corrections", type=int, default=26)
    arguments = options.parse_args()
    base, phrases = najimi.load(), cut(development_text(arguments.data, arguments.part))
    show(["Right first", "Alone", "After context", "After typed words"], accuracy(base, phrases))
    kinds = {
        "Nouns": [phrase for phrase in phrases if phrase.is_noun_particle_noun],
        "Verbs": list(filter(_ends_in_a_verb, phrases)),
    }
    rows = [
        [name, *measure(base, list(islice(to_correct(base, own), arguments.corrections)), phrases)]
        for name, own in kinds.items()
    ]
    held = ["Hold before 。", "In all frames", "With other particles and forms", "After context"]
    show(["Corrected", *held, "Like phrases broken", "Lone words changed", "Reported"], rows)


if __name__ == "__main__":
    main()
