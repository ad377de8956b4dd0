"""The system dictionary: indexed once, then memory-mapped by every process."""

import gc
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np

from najimi.cache import cache_folder
from najimi.conversion.characters import FIRST_KANA, KANA_INDEXES, LONG_VOWEL
from najimi.conversion.dictionary import mozc
from najimi.conversion.dictionary.lexicon import KANJI_NUMERAL, Entry, Lexicon, build_lexicon
from najimi.conversion.hashing import code_points, frozen
from najimi.errors import DamagedFileError
from najimi.lm.arrayfile import Array, ArrayFile, Format
from najimi.lm.ngrams import locate
from najimi.text.kana import normalise_reading, to_katakana
from najimi.text.numerals import read_numeral
from najimi.text.sentence import Word

FORMAT = Format("dictionary index", 4)
COST_PER_NAT = 500  # Mozc's scale. A cost is a negated log probability: lower is likelier.
MIXING_STEPS = 12
MISSPELLING = ",SPELLING_CORRECTION"  # Mozc's tag on a word that is listed under a wrong reading.

_COSTS = ("connections", "spelling", "class_costs")
_KANA_ONLY = re.compile("[ぁ-ゖー]+")
_PUNCTUATION = re.compile(r"[^\w]")


@dataclass(frozen=True, eq=False)
class Dictionary:
    """`spelling[a, b]` is the cost of kana b after kana a in a katakana word; 0 is its edge.

    `class_costs` is what it costs to enter each class when the one before is not known.
    """

    lexicon: Lexicon
    connections: Array
    spelling: Array
    class_costs: Array
    hash: str
    misspellings: Mapping[str, Word] = field(default_factory=dict)  # By the reading as mistyped.

    @classmethod
    def of(cls, entries: Iterable[Entry], connections: Array, hash: str) -> "Dictionary":
        entries = list(entries)
        arrays = connections.astype(np.int16), _spelling_costs(entries), _class_costs(connections)
        matrix, spelling, class_costs = map(frozen, arrays)
        return cls(build_lexicon(entries), matrix, spelling, class_costs, hash)

    def has(self, word_keys: Array) -> Array:
        return locate(self._sorted_keys, word_keys)[1]

    @cached_property
    def _sorted_keys(self) -> Array:
        return np.sort(self.lexicon.words["key"])


@cache
def system_dictionary() -> Dictionary:
    source = (mozc.folder() / "sys.dic").stat()
    path = cache_folder() / f"dictionary-{FORMAT.version}-{source.st_size}"
    try:
        file = ArrayFile.open(path, FORMAT)
    except (FileNotFoundError, DamagedFileError):
        _index().save(path.parent, path.name)
        file = ArrayFile.open(path, FORMAT)
    arrays = file.arrays
    lexicon = Lexicon(*(arrays[name] for name in Lexicon._fields))
    costs = {name: arrays[name] for name in _COSTS}
    listed = file.facts["misspellings"].items()
    meant = {typed: Word(normalise_reading(surface), surface) for typed, surface in listed}
    return Dictionary(lexicon, hash=file.facts["hash"], misspellings=meant, **costs)


def _index() -> ArrayFile:
    gc.disable()  # Millions of small tuples, none in a cycle: collecting would triple the time.
    try:
        listed = [e for e in mozc.read_entries() if _is_typed_in_kana(e) and not _hides_a_number(e)]
        tagged = (e for e in listed if e.surface.endswith(MISSPELLING))
        misspellings = {e.reading: e.surface.removesuffix(MISSPELLING) for e in tagged}
        entries = (_trimmed(e) for e in listed if not e.surface.endswith(MISSPELLING))
        built = Dictionary.of(entries, mozc.read_connections(), mozc.content_hash())
    finally:
        gc.enable()
    arrays = {name: getattr(built, name) for name in _COSTS}
    facts = {"hash": built.hash, "misspellings": misspellings}
    return ArrayFile(FORMAT, facts, built.lexicon._asdict() | arrays)


def _is_typed_in_kana(entry: Entry) -> bool:
    """Digits, letters and punctuation stay as typed, so entries that rewrite them are left out."""
    if _KANA_ONLY.fullmatch(entry.reading):
        return bool(entry.surface)
    return entry.reading == entry.surface and bool(_PUNCTUATION.fullmatch(entry.reading))


def _trimmed(entry: Entry) -> Entry:
    """A few words end in a stray space."""
    bare = entry.surface.rstrip(" ")
    return entry._replace(surface=bare) if bare not in ("", entry.surface) else entry


def _hides_a_number(entry: Entry) -> bool:
    """八百 as a name or a noun would win over 八 and 百, and then no counter could follow it."""
    if entry.surface[-1] not in "十百千" or len(entry.surface) == 1 or entry.left == KANJI_NUMERAL:
        return False
    return read_numeral(entry.surface) == entry.reading


def _spelling_costs(entries: list[Entry]) -> Array:
    """A character bigram, add-one smoothed, of the dictionary's katakana words."""
    readings = {e.reading for e in entries if e.surface == to_katakana(e.reading) != e.reading}
    codes = code_points("\0".join(["", *readings, ""])).astype(np.int64)
    index = np.where(codes == LONG_VOWEL, KANA_INDEXES - 1, np.maximum(codes - FIRST_KANA + 1, 0))
    counts = np.ones((KANA_INDEXES, KANA_INDEXES))
    np.add.at(counts, (index[:-1], index[1:]), 1)
    costs: Array = -COST_PER_NAT * np.log(counts / counts.sum(axis=1, keepdims=True))
    return costs.astype(np.int16)


def _class_costs(connections: Array) -> Array:
    """Each class's share of a long walk through the connections, as a cost."""
    chain = np.exp(connections / np.float32(-COST_PER_NAT))
    chain /= chain.sum(axis=1, keepdims=True)
    shares = np.full(len(chain), 1 / len(chain), np.float32)
    for _ in range(MIXING_STEPS):
        shares = shares @ chain
    costs: Array = -COST_PER_NAT * np.log(shares + 1e-12)
    return costs.astype(np.int16)
