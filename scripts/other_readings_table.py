"""Derives the table of common words by a reading that people use and the dictionary lacks.

python -m scripts.other_readings_table najimi/conversion/dictionary/other_readings.tsv.xz

施 is read せ in 施工 and 施錠, so someone may well type せさく for 施策. Such a reading is listed
if no common word has it already.
"""

import argparse
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from najimi.conversion.base import base_converter
from najimi.conversion.dictionary.packed_table import pack
from najimi.conversion.rewriters.symbols import single_kanji
from najimi.conversion.tokens import word_of
from najimi.text.sentence import Word

NOTICE = "# A reading, then words. Made by scripts/other_readings_table.py from the base's words."
COMMON, KNOWN = 6_000, 25_000  # Words of two kanji, from the commonest.
MIN_WORDS, MIN_SHARE = 3, 0.1  # Of the known words in which a kanji stands in that place.
MAX_WORDS = 2
TWO_KANJI = re.compile("[一-鿿]{2}")
# The shape of a Sino-Japanese reading. Native ones seldom take their place in a compound.
ON_READING = re.compile("[ぁ-ゖ][ゃゅょ]?[いうんくきつち]?")


def halves(word: Word) -> Iterator[tuple[str, str]]:
    for cut in range(1, len(word.reading)):
        parts = word.reading[:cut], word.reading[cut:]
        pairs = zip(word.surface, parts, strict=True)
        if all(kanji in single_kanji(part) and ON_READING.fullmatch(part) for kanji, part in pairs):
            yield parts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    output = parser.parse_args().output
    trigram = base_converter().model.trigram
    ranked = [word_of(trigram.vocabulary.tokens[at]) for at in (-trigram.frequency[0]).argsort()]
    known = [word for word in ranked if TWO_KANJI.fullmatch(word.surface)][:KNOWN]
    taken = {word.reading for word in known}
    readings: dict[tuple[int, str], Counter[str]] = defaultdict(Counter)
    for word in known:
        for parts in halves(word):
            for place, part in enumerate(parts):
                readings[place, word.surface[place]][part] += 1
    table = defaultdict(list)
    for word in known[:COMMON]:
        for parts in halves(word):
            for place, kanji in enumerate(word.surface):
                counts = readings[place, kanji]
                for part, count in counts.items():
                    reading = "".join([*parts[:place], part, *parts[place + 1 :]])
                    if count >= max(MIN_WORDS, MIN_SHARE * counts.total()) and reading not in taken:
                        table[reading].append(word.surface)
    commonest = {reading: words[:MAX_WORDS] for reading, words in table.items()}
    output.write_bytes(pack(NOTICE, commonest))


if __name__ == "__main__":
    main()
