"""The words that a model adds to the dictionary."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from najimi.conversion.dictionary.lexicon import CLASSES, ENTRY, Entry
from najimi.lm.arrayfile import Array
from najimi.text.sentence import Word


@dataclass(frozen=True, eq=False)
class AddedWords:
    """Entries that the dictionary lacks. They stay packed until the search tables are built."""

    spellings: Array = field(default_factory=lambda: np.frombuffer(b"[]", np.uint8))
    rows: Array = field(default_factory=lambda: np.empty(0, ENTRY))

    def __len__(self) -> int:
        return len(self.rows)

    def entries(self) -> list[Entry]:
        spellings = json.loads(self.spellings.tobytes())
        return [Entry(*w, *row) for w, row in zip(spellings, self.rows.tolist(), strict=True)]

    def words(self) -> set[Word]:
        return set(map(Word._make, json.loads(self.spellings.tobytes())))

    def plus(self, entries: Iterable[Entry]) -> "AddedWords":
        """A word that is here already keeps the entries that it has."""
        old = self.entries()
        known = {entry.word for entry in old}
        merged = sorted({*old, *(entry for entry in entries if entry.word not in known)})
        spellings = json.dumps([entry[:2] for entry in merged], ensure_ascii=False).encode()
        rows = np.array([entry[2:] for entry in merged], ENTRY)
        return AddedWords(np.frombuffer(spellings, np.uint8), rows)

    def arrays(self) -> dict[str, Array]:
        return {"spellings": self.spellings, "rows": self.rows}

    def find_fault(self) -> str | None:
        is_sound = self.rows.dtype == ENTRY and all(map(_is_sound, self.entries()))
        return None if is_sound else "an added word is malformed"


def _is_sound(entry: Entry) -> bool:
    spelled = all(isinstance(text, str) and text.encode() for text in entry.word)
    return spelled and max(entry.left, entry.right) < CLASSES
