"""User dictionaries in the formats of Mozc, Microsoft IME, ATOK, Gboard, macOS and SKK."""

from app.text.dictionaries.entries import make_entry
from app.text.dictionaries.reading import Dictionary, read_dictionary
from app.text.dictionaries.registry import FORMATS
from app.text.dictionaries.writing import Export, Rejected, write_dictionary

__all__ = [
    "FORMATS",
    "Dictionary",
    "Export",
    "Rejected",
    "make_entry",
    "read_dictionary",
    "write_dictionary",
]
