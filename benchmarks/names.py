"""How often the base writes names, addresses and terms rightly, alone and in short phrases.

    python -m benchmarks.names TABLES_FOLDER [--base FOLDER] [--part tuning|test] [--errors]

The tables are those of `scripts.word_tables`. Each row is in one part by its hash. The base holds
the words of both parts, and its constants were chosen on the tuning part. Any listed spelling of a
name counts. The phrases are model-written, and none is among those that the base is built with.
"""

import argparse
import random
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path

from benchmarks.common import show
from najimi.adaptation.base_model.word_tables import WordTables, read_word_tables
from najimi.conversion.base import base_converter, read_base
from najimi.conversion.converter import Converter
from najimi.text.sentence import Word

SAMPLE = 1_000
# What stands before and after. Only the name itself is judged.
ALONE = [("", "")]
AROUND_A_PERSON = [
    ("", "からでんわがありました"),
    ("きのうは", "とうちあわせをしました"),
    ("このけんは", "にきいてください"),
    ("まどぐちで", "をおまちしています"),
]
AROUND_A_PLACE = [
    ("", "にいてんしました"),
    ("げんばは", "のこうじょうです"),
    ("あすは", "へむかいます"),
]
AROUND_A_TERM = [("", "についてせつめいする"), ("これは", "のいっしゅです")]
FIELDS = {"Medical terms": ("med", "anat", "physiol", "pharm"), "Legal terms": ("law",)}
FIELDS |= {"Financial terms": ("finc", "econ", "bus"), "Computing terms": ("comp",)}

Case = tuple[str, set[str]]
Frames = list[tuple[str, str]]


def spellings(words: Iterable[Word]) -> dict[str, set[str]]:
    found = defaultdict(set)
    for reading, surface in words:
        found[reading].add(surface)
    return found


def kinds(tables: WordTables, part: str) -> Iterator[tuple[str, list[Case], Frames]]:
    chance = random.Random(0)

    def own(cases: Iterable[Case]) -> list[Case]:
        kept = [case for case in cases if zlib.crc32(case[0].encode()) % 2 == (part == "test")]
        return chance.sample(kept, min(SAMPLE, len(kept)))

    surnames, given = own(spellings(tables.surnames).items()), spellings(tables.given_names)
    for title, text in (("さん", "さん"), ("さま", "様")):
        cases = [(reading + title, {name + text for name in names}) for reading, names in surnames]
        yield f"Surname + {text}", cases, AROUND_A_PERSON
    readings = list(given)
    chosen = chance.choices(readings, [len(given[each]) for each in readings], k=len(surnames))
    full = [
        (first + second, set(map("".join, product(names, given[second]))))
        for (first, names), second in zip(surnames, chosen, strict=True)
    ]
    yield "Full names", full, [(before, "さん" + after) for before, after in AROUND_A_PERSON]
    yield "Addresses", own(spellings(map(Word.joined, tables.addresses)).items()), AROUND_A_PLACE
    for name, fields in FIELDS.items():
        terms = spellings(term for term, field in tables.terms.items() if field in fields)
        yield name, own(terms.items()), AROUND_A_TERM


def right(converter: Converter, cases: list[Case], frames: Frames, errors: bool) -> str:
    wrong = []
    for at, (reading, texts) in enumerate(cases):
        before, after = frames[at % len(frames)]
        best = converter.texts(before + reading + after)[0]
        if not (any(text in best for text in texts) if before or after else best in texts):
            wrong.append(best)
    if errors:
        print(*wrong[:30])
    return f"{100 - 100 * len(wrong) / len(cases):.1f}"


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("tables", type=Path)
    options.add_argument("--base", type=Path, help="what `najimi build-base` wrote")
    options.add_argument("--part", choices=("tuning", "test"), default="test")
    options.add_argument("--errors", action="store_true", help="print some wrong cases")
    given = options.parse_args()
    converter = Converter(read_base(given.base)) if given.base else base_converter()
    rows = [
        [name, len(cases), *(right(converter, cases, f, given.errors) for f in (ALONE, frames))]
        for name, cases, frames in kinds(read_word_tables(given.tables), given.part)
    ]
    show(["Right first %", "Cases", "Alone", "In a phrase"], rows)


if __name__ == "__main__":
    main()
