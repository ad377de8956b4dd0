"""Derives the table of loanwords' English from EDICT, which Debian's `edict` holds.

python -m scripts.english_table EDICT najimi/conversion/dictionary/english.tsv.xz

A gloss is kept if the loanword sounds like it: computer for コンピューター, but not part-time job
for アルバイト.
"""

import argparse
import re
from difflib import SequenceMatcher
from pathlib import Path

import jaconv

from najimi.conversion.dictionary.packed_table import pack

NOTICE = """\
# A loanword's reading, then its English. Made by scripts/english_table.py from EDICT.
# Copyright the Electronic Dictionary Research and Development Group. CC BY-SA 4.0."""
ROW = re.compile(r"^(?:\S+ \[)?([ァ-ヴー]{2,})\]? /(.+)/$", re.MULTILINE)
REMARK = re.compile(r"\([^()]*\)")
ENGLISH = re.compile("[A-Za-z][A-Za-z -]+")
MIN_LIKENESS, MAX_GLOSSES = 0.75, 2

# Spellings that Japanese hears alike, in the order in which they are replaced.
SOUNDS = {
    "^w(?=r)|^k(?=n)": "",
    "ph|f|wh(?=o)": "h",
    "sch": "sk",
    "t?ch|ts": "t",
    "[st]ion": "sn",
    "tur": "t",
    "th|sh|c(?=[eiy])": "s",
    "x": "ks",
    "c|q": "k",
    "igh|r(?![aeiouy])|(?<=[aeiou])re$|(?<=n)g$": "",
    "d?g(?=[eiy])|j|z|d(?=[iu])": "s",
    "l": "r",
    "v": "b",
    "m(?=[bp])": "n",
    "[aeiouwy -]": "",
    r"(.)\1+": r"\1",
}


def consonants(latin: str) -> str:
    for spelling, sound in SOUNDS.items():
        latin = re.sub(spelling, sound, latin)
    return latin


def likeness(reading: str, gloss: str) -> float:
    romaji = jaconv.kana2alphabet(reading.replace("ゔ", "ぶ").replace("ー", "")).replace("x", "")
    hard = romaji.replace("gi", "gu").replace("ge", "gu")
    small = gloss.lower()
    spellings = small, small.replace("ch", "k"), re.sub("g[ei]", "gu", small)
    return max(SequenceMatcher(None, consonants(hard), consonants(s)).ratio() for s in spellings)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("edict", type=Path)
    parser.add_argument("output", type=Path)
    given = parser.parse_args()
    table: dict[str, dict[str, float]] = {}
    for word, senses in ROW.findall(given.edict.read_text("euc_jp")):
        reading = jaconv.kata2hira(word)
        glosses = (REMARK.sub("", sense).strip() for sense in senses.split("/"))
        for gloss in filter(ENGLISH.fullmatch, glosses):
            if (alike := likeness(reading, gloss)) >= MIN_LIKENESS:
                table.setdefault(reading, {}).setdefault(gloss, alike + ("(P)" in senses))
    best = {
        reading: sorted(found, key=found.__getitem__, reverse=True)[:MAX_GLOSSES]
        for reading, found in table.items()
    }
    given.output.write_bytes(pack(NOTICE, best))


if __name__ == "__main__":
    main()
