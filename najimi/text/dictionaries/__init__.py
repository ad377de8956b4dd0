"""User dictionaries in the formats of Mozc, Microsoft IME, ATOK, Gboard, macOS and SKK."""

from najimi.text.dictionaries.entries import make_entry
from najimi.text.dictionaries.exporter import Export, Rejected, write_dictionary
from najimi.text.dictionaries.importer import Dictionary, read_dictionary
from najimi.text.dictionaries.registry import FORMATS

__all__ = [
    "FORMATS",
    "Dictionary",
    "Export",
    "Rejected",
    "make_entry",
    "read_dictionary",
    "write_dictionary",
]
