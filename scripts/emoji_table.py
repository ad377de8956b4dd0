"""Derives the table of emoji by reading from Unicode's Japanese names and keywords.

python -m scripts.emoji_table ANNOTATIONS EMOJI_TEST > najimi/conversion/rewriters/emoji.tsv

ANNOTATIONS is annotations/ja/annotations.json, in Unicode's npm package cldr-annotations-full.
EMOJI_TEST is emoji/emoji-test.txt, in the Unicode Character Database.
"""

import argparse
import json
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from najimi.conversion.analysis.readings import read_aloud
from najimi.text.kana import normalise_reading

NOTICE = """\
# Readings, then their emoji, best first. Made by scripts/emoji_table.py from CLDR's annotations.
# Copyright © Unicode, Inc. Under the Unicode License v3: see THIRD_PARTY_NOTICES.md."""
AS_EMOJI = "\ufe0f"  # CLDR leaves it out, and without it some emoji are drawn as plain signs.
KANA = re.compile("[ぁ-ゖー]+")


def whole_emoji(listing: str) -> Iterator[str]:
    """In Unicode's order, which begins with the smiling faces."""
    for codes in re.findall(r"^([0-9A-F ]+); fully-qualified", listing, re.MULTILINE):
        yield "".join(chr(int(code, 16)) for code in codes.split())


def reading_of(keyword: str) -> str:
    return normalise_reading("".join(piece.reading for piece in read_aloud(keyword)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("annotations", type=Path)
    parser.add_argument("emoji_test", type=Path)
    arguments = parser.parse_args()
    annotations = json.loads(arguments.annotations.read_bytes())["annotations"]["annotations"]
    ranks: dict[str, dict[str, tuple[bool, bool]]] = defaultdict(dict)
    for emoji in whole_emoji(arguments.emoji_test.read_text("utf-8")):
        if about := annotations.get(emoji.replace(AS_EMOJI, "")):
            [name] = about["tts"]
            for keyword in (name, *about.get("default", ())):
                if KANA.fullmatch(reading := reading_of(keyword)):
                    ranks[reading].setdefault(emoji, (keyword != name, keyword not in name))
    readings = defaultdict(list)
    for reading, rank in sorted(ranks.items()):
        readings[" ".join(sorted(rank, key=rank.__getitem__))].append(reading)
    print(NOTICE, *(f"{' '.join(names)}\t{row}" for row, names in readings.items()), sep="\n")


if __name__ == "__main__":
    main()
