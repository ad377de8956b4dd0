"""What a whole language's dictionary does to everyday conversions, at each priority.

python -m benchmarks.dictionaries DATA /usr/share/skk/SKK-JISYO.L
"""

import random
from dataclasses import replace
from pathlib import Path

from benchmarks.common import DEV_SETS, dev_set, parser, show
from najimi.adaptation.online import Profile, UserDictionary
from najimi.conversion.base import base_converter
from najimi.conversion.converter import Converter
from najimi.conversion.dictionary.lexicon import entries_of
from najimi.conversion.input_method import composition
from najimi.evaluation.probe import probe
from najimi.text.dictionaries import read_dictionary
from najimi.text.kana import has_kanji
from najimi.text.parts_of_speech import NOUN
from najimi.text.sentence import DictionaryEntry, Sentence

RARE_WORDS = 300
SEGMENT_CANDIDATES = 100


def rightly_converted(converter: Converter, sentences: list[Sentence]) -> dict[str, str]:
    texts = ((s, converter.texts(s.reading or "")[0]) for s in sentences)
    return {s.reading or "": text for s, text in texts if text in s.answers}


def changed(converter: Converter, right: dict[str, str]) -> str:
    count = sum(converter.texts(reading)[0] != text for reading, text in right.items())
    return f"{100 * count / len(right):.1f}"


def rare_words(base: Converter, entries: list[DictionaryEntry]) -> list[DictionaryEntry]:
    """A sample of the nouns that the system dictionary lacks."""
    nouns = [e for e in entries if e.pos == NOUN and has_kanji(e.surface)]
    nouns = [e for e in nouns if not any(map(str.isascii, e.reading))]
    random.Random(0).shuffle(nouns)
    lexicon = base.dictionary.lexicon
    unknown = [
        entry
        for entry in nouns[: 20 * RARE_WORDS]
        if all(known.surface != entry.surface for known in entries_of(lexicon, entry.reading))
    ]
    return unknown[:RARE_WORDS]


def reached(converter: Converter, words: list[DictionaryEntry]) -> list[str]:
    """The shares among the first ten candidates, and among those of one segment."""
    first_ten = segment = 0
    for word in words:
        first_ten += word.surface in converter.texts(word.reading, 10)
        options = composition.Options(
            n_best=1, segments=SEGMENT_CANDIDATES, boundaries=[len(word.reading)]
        )
        ((_, texts),) = composition.compose(converter, word.reading, options).segments or ()
        segment += word.surface in texts
    return [f"{100 * count / len(words):.0f}" for count in (first_ten, segment)]


def main() -> None:
    options = parser(__doc__)
    options.add_argument("dictionary", type=Path)
    arguments = options.parse_args()
    base, entries = base_converter(), read_dictionary(arguments.dictionary).entries
    sets = {name: dev_set(arguments.data, name) for name in DEV_SETS} | {"probe": probe()}
    right = {name: rightly_converted(base, sentences) for name, sentences in sets.items()}
    right["all"] = {reading: text for some in right.values() for reading, text in some.items()}
    rare = rare_words(base, entries)
    print(f"{len(entries):,} entries, {len(right['all']):,} right conversions")
    rows = [["none", *("0" for _ in right), *reached(base, rare)]]
    for priority in ("general", "preferred"):
        dictionary = UserDictionary(replace(entry, priority=priority) for entry in entries)
        converter = Profile(dictionary).converter(base)
        shares = (changed(converter, some) for some in right.values())
        rows.append([priority, *shares, *reached(converter, rare)])
    show(["Priority", *right, "Rare words in the first 10, %", "In the segment, %"], rows)


if __name__ == "__main__":
    main()
