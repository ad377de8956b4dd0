"""Class words for names and addresses, so that the trigram's knowledge reaches rare ones.

    P(word | history) = P(class | history) * P(word | class)

A rare name of the background is counted as its class. The tables' names are counted in
`name_frames.txt`, since the background is not addressed to anyone, and hardly has 様.
"""

import random
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from importlib import resources
from math import log
from typing import NamedTuple

import numpy as np

from najimi.adaptation.base_model.background import Background, Source
from najimi.adaptation.base_model.stages import key_of
from najimi.adaptation.base_model.word_tables import Address, WordTables
from najimi.conversion.analysis.folded import analysis_of
from najimi.conversion.dictionary.lexicon import FAMILY_NAME, GIVEN_NAME, PLACE, Entry, entries_of
from najimi.conversion.dictionary.system import system_dictionary
from najimi.conversion.tokens import NAME_CLASSES, spell, word_of
from najimi.lm.arrayfile import Array
from najimi.lm.vocabulary import END, START, Vocabulary
from najimi.text.kana import has_kanji
from najimi.text.sentence import Word

SURNAME, GIVEN, MUNICIPALITY, TOWN = NAME_CLASSES
SIDES = {SURNAME: FAMILY_NAME, GIVEN: GIVEN_NAME, MUNICIPALITY: PLACE, TOWN: PLACE}

# A name keeps its own token if it, or a name that is read alike, was seen more often than this.
RARE = {SURNAME: 10, GIVEN: 40, MUNICIPALITY: 10}
FRAMES_WEIGHT = 0.2
PEOPLE_PER_ROUND = 60_000  # A surname stands once in each frame, and again for each of these.
CLASS_ROUNDS, ADDRESS_ROUNDS = 400, 1_500
NAME_COST = 5_000  # Of a name that the dictionary lacks. That is what its usual ones cost.
SPELLINGS_PER_USE = 20  # A given name's reading counts as one use for each so many spellings.

_SLOTS = {"鷲尾/わしお": SURNAME, "東京都/とうきょうと": TOWN}


class Names(NamedTuple):
    """`members` has the log of P(word | class), and `entries` the words that no lexicon had."""

    background: Background
    members: dict[str, dict[str, float]]
    entries: list[Entry]


def with_name_classes(background: Background, tables: WordTables) -> Names:
    tokens = background.vocabulary.tokens
    streams = (source.stream for source in background.sources)
    seen = np.sum([np.bincount(stream, minlength=len(tokens)) for stream in streams], axis=0)
    counts = Counter(dict(zip(map(word_of, tokens), seen.tolist(), strict=True)))
    added = {entry.word: entry for entry in sorted(background.new_words)}
    uses = _rare_names(counts, added, tables)
    class_of = {spell(word): name for name, words in uses.items() for word in words}
    ids = {token: at for at, token in enumerate([*tokens, *NAME_CLASSES])}
    folded = np.array([ids[class_of.get(token, token)] for token in tokens], np.int32)
    sources = [replace(source, stream=folded[source.stream]) for source in background.sources]
    frames = Source("name_frames", FRAMES_WEIGHT, _stream(_lines(tables, class_of), ids), {})
    key = key_of(background.key, folded, frames.stream, FRAMES_WEIGHT)
    members = {name: _log_shares(words) for name, words in uses.items()}
    listed = {**uses, SURNAME: [*uses[SURNAME], *tables.surnames]}
    listed[MUNICIPALITY] = _municipalities(tables)
    entries = [
        added.get(word) or Entry(*word, SIDES[name], SIDES[name], NAME_COST)
        for name, words in listed.items()
        for word in words
        if SIDES[name] not in (entry.left for entry in _entries(word))
    ]
    made = Background([*sources, frames], Vocabulary.of(ids), background.new_words, key)
    return Names(made, members, entries)


def _log_shares(uses: Counter[Word]) -> dict[str, float]:
    total = uses.total()
    return {spell(word): log(count / total) for word, count in uses.items()}


def _rare_names(
    counts: Counter[Word], added: Mapping[Word, Entry], tables: WordTables
) -> dict[str, Counter[Word]]:
    """By class, each with the uses that it counts for."""
    names: dict[str, Counter[Word]] = {name: Counter() for name in RARE}
    for word, count in counts.items():
        entries = _entries(word) or [*filter(None, [added.get(word)])]
        side = min(entries, key=lambda entry: entry.cost).left if entries and count else None
        if side in (FAMILY_NAME, GIVEN_NAME):
            names[SURNAME if side == FAMILY_NAME else GIVEN][word] = count
    for word, spellings in _usual_given_names(tables).items():
        names[GIVEN][word] = counts[word] + 1 + spellings // SPELLINGS_PER_USE
    names[MUNICIPALITY].update({word: counts[word] + 1 for word in _municipalities(tables)})
    listed = {word.reading for word in tables.surnames}
    # Chat has nicknames such as こやま more often than the surname itself.
    in_kana = {w: 1 for w in names[SURNAME] if w.reading in listed and not has_kanji(w.surface)}
    for name, words in names.items():
        # Beside a name with a token of its own, a rarer one would win on its class's strength.
        common = {word.reading for word in words if counts[word] > RARE[name]}
        common |= listed if name == SURNAME else set()
        names[name] = Counter({w: count for w, count in words.items() if w.reading not in common})
    names[SURNAME].update({word: 1 for word in in_kana if len(_entries(word)) == 1})
    for word in (*tables.surnames, *names[SURNAME]):
        del names[GIVEN][word]
    for word in (*tables.surnames, *names[SURNAME], *names[GIVEN]):
        del names[MUNICIPALITY][word]
    return names


def _usual_given_names(tables: WordTables) -> dict[Word, int]:
    """One for each reading: the cheapest that the dictionary has as a name, or else the first."""
    by_reading = defaultdict(list)
    for word in tables.given_names:
        by_reading[word.reading].append(word)
    usual, lexicon = {}, system_dictionary().lexicon
    for reading, words in by_reading.items():
        names = (entry for entry in entries_of(lexicon, reading) if entry.left == GIVEN_NAME)
        known = sorted((entry.cost, entry.word) for entry in names if entry.word in words)
        usual[known[0][1] if known else words[0]] = tables.given_names[words[0]]
    return usual


def _municipalities(tables: WordTables) -> list[Word]:
    levels = (word for each in tables.addresses for word in (each.county, each.municipality))
    return [word for word in dict.fromkeys(levels) if word.surface]


def _entries(word: Word) -> list[Entry]:
    listed = entries_of(system_dictionary().lexicon, word.reading) if word.reading else []
    return [entry for entry in listed if entry.word == word]


def _lines(tables: WordTables, class_of: Mapping[str, str]) -> Iterator[list[str]]:
    chance = random.Random(0)
    given = _usual_given_names(tables)
    surnames = [
        spell(word)
        for word, people in tables.surnames.items()
        for _ in range(1 + people // PEOPLE_PER_ROUND)
    ]
    text = resources.files(__package__).joinpath("name_frames.txt").read_text("utf-8")
    for frame in (line for line in text.splitlines() if not line.startswith("#")):
        tokens = _with_slots(frame)
        if TOWN in tokens:
            addresses = chance.choices(tables.addresses, k=ADDRESS_ROUNDS)
            fillings = [{TOWN: _levels(address, chance)} for address in addresses]
        else:
            firsts = [*surnames, *[SURNAME] * CLASS_ROUNDS]
            seconds = chance.choices(list(given), list(given.values()), k=len(firsts))
            pairs = zip(firsts, map(spell, seconds), strict=True)
            fillings = [{SURNAME: [first], GIVEN: [second]} for first, second in pairs]
        for filling in fillings:
            yield [class_of.get(t, t) for slot in tokens for t in filling.get(slot, [slot])]


def _with_slots(frame: str) -> list[str]:
    """It is cut with a rarer surname, since the dictionary has words such as 山田氏."""
    words = analysis_of(re.sub("山田(太郎)?", "鷲尾", frame), folded=True).tokens
    slots = [_SLOTS.get(token, token) for token in words]
    if "山田太郎" in frame:
        slots.insert(slots.index(SURNAME) + 1, GIVEN)
    return slots


def _levels(address: Address, chance: random.Random) -> list[str]:
    """People often leave out the upper levels. A town's word may hold its municipality too."""
    upper = [spell(word) for word in address[:-1] if word.surface]
    upper = upper[: len(upper) - chance.choice((0, 1))]
    return [*upper[chance.choice((0, 0, 1)) :], TOWN]


def _stream(lines: Iterable[list[str]], ids: dict[str, int]) -> Array:
    """It adds any new token to `ids`."""
    stream = []
    for line in lines:
        stream += [START, *(ids.setdefault(token, len(ids)) for token in line), END]
    return np.array(stream, np.int32)
