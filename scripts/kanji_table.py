"""Derives the table of single kanji by reading from Unicode's Unihan database.

python -m scripts.kanji_table UNIHAN_READINGS > najimi/conversion/rewriters/kanji.tsv

UNIHAN_READINGS is Unihan_Readings.txt, in the Unicode Character Database.
"""

import argparse
import re
from collections import defaultdict
from pathlib import Path

from najimi.text.romaji import romaji_to_kana

NOTICE = """\
# A reading, then its kanji, commonest first. Made by scripts/kanji_table.py from Unihan.
# Copyright © Unicode, Inc. Under the Unicode License v3: see THIRD_PARTY_NOTICES.md."""
# JIS X 0208 with Windows' additions, then JIS X 0213. Japanese fonts seldom have the others.
CHARACTER_SETS = ("cp932", "shift_jis_2004")
ROW = re.compile(r"^U\+(\w+)\tkJapanese(?:On|Kun)\t(.+)$", re.MULTILINE)
KANA = re.compile("[ぁ-ゖ]+")


def place_of(kanji: str) -> tuple[int, bytes] | None:
    """Its place in the first character set that has it. Each has its commoner kanji first."""
    codes = ((at, kanji.encode(name, "ignore")) for at, name in enumerate(CHARACTER_SETS))
    return next(((at, code) for at, code in codes if code), None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("readings", type=Path)
    table = defaultdict(set)
    for code, spellings in ROW.findall(parser.parse_args().readings.read_text("utf-8")):
        kanji = chr(int(code, 16))
        for spelling in spellings.split():
            # In Hepburn's spelling, nn is ん and the start of the next syllable.
            reading = romaji_to_kana(spelling.replace("NN", "N'N").lower())
            if (place := place_of(kanji)) and KANA.fullmatch(reading):
                table[reading].add((place, kanji))
    print(NOTICE)
    for reading, found in sorted(table.items()):
        print(reading, "".join(kanji for _, kanji in sorted(found)), sep="\t")


if __name__ == "__main__":
    main()
