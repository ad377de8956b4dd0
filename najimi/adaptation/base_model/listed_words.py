"""Adds the tables' towns and terms, where the base does not write them already."""

from collections.abc import Iterator
from dataclasses import replace
from math import log

from najimi.adaptation.base_model.name_classes import TOWN
from najimi.adaptation.base_model.word_tables import Address, WordTables
from najimi.conversion.converter import Converter
from najimi.conversion.dictionary.lexicon import NOUN, PLACE, Entry, entries_of
from najimi.conversion.model import MEMBERS, Model
from najimi.conversion.tokens import spell
from najimi.progress import Progress
from najimi.text.sentence import Word

TOWN_COST, TERM_COST = 5_000, 6_000
MIN_KANA = 6  # A shorter reading turns up inside other words.


def with_listed_words(model: Model, tables: WordTables, progress: Progress) -> Model:
    """A town is added as one word with its municipality. Only that tells 安渡 from 安堵."""
    converter = Converter(model)
    addresses = progress.over(tables.addresses, "Trying the addresses")
    towns = {
        Word.joined(address[-2:]) for address in addresses if not _is_written(converter, address)
    }
    towns = {town for town in towns if len(town.reading) >= MIN_KANA}
    members = {spell(town): -log(len(towns)) for town in towns}
    entries = [Entry(*town, PLACE, PLACE, TOWN_COST) for town in towns]
    entries += [Entry(*term, NOUN, NOUN, TERM_COST) for term in _missing_terms(converter, tables)]
    weights = model.weights.plus({MEMBERS[TOWN]: members})
    return replace(model.with_words(entries), weights=weights)


def _is_written(converter: Converter, address: Address) -> bool:
    whole, short = Word.joined(address), Word.joined(address[-2:])
    forms = (
        whole,
        short,
        Word.joined([whole, Word("の", "の")]),
        Word.joined([short, Word("に", "に")]),
    )
    return all(converter.texts(reading) == [text] for reading, text in forms)


def _missing_terms(converter: Converter, tables: WordTables) -> Iterator[Word]:
    """None that sounds like a word of the dictionary, which it could displace."""
    for term in tables.terms:
        if len(term.reading) < MIN_KANA or entries_of(converter.dictionary.lexicon, term.reading):
            continue
        best = converter.convert(term.reading, 1).candidates[0]
        if Word(term.reading, best.text) not in tables.terms:
            yield term
