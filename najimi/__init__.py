"""Kana-Kanji conversion that adapts to your text.

>>> import najimi
>>> najimi.convert("きょうはいいてんきですね")
'今日はいい天気ですね'

`load` gives a converter for more candidates or for an exported version, and `adapt` trains one.
The names in `__all__` are the public API, with those of `najimi.grammar`, a parser. The other
packages below this one may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from najimi.errors import DamagedFileError, InputError, NajimiError

if TYPE_CHECKING:
    from najimi.conversion.candidate import Candidate
    from najimi.conversion.input_method.composition import Composition
    from najimi.conversion.input_method.segments import Segment
    from najimi.evaluation.explanation.schema import Explanation
    from najimi.evaluation.schema import Report
    from najimi.library.converting import Converter, convert, load
    from najimi.library.studying import Study, study
    from najimi.library.styles import infer_style, read_style, write_style
    from najimi.library.training import Adaptation, adapt
    from najimi.text.sentence import Word
    from najimi.text.style import Spelling, Style

__version__ = "0.3.0"
__all__ = [
    "Adaptation",
    "Candidate",
    "Composition",
    "Converter",
    "DamagedFileError",
    "Explanation",
    "InputError",
    "NajimiError",
    "Report",
    "Segment",
    "Spelling",
    "Study",
    "Style",
    "Word",
    "adapt",
    "convert",
    "infer_style",
    "load",
    "read_style",
    "study",
    "write_style",
]

# Imported on first use: NumPy and Numba take most of a second to load.
_MODULE_OF = {
    "Adaptation": "library.training",
    "Candidate": "conversion.candidate",
    "Composition": "conversion.input_method.composition",
    "Converter": "library.converting",
    "Explanation": "evaluation.explanation.schema",
    "Report": "evaluation.schema",
    "Segment": "conversion.input_method.segments",
    "Spelling": "text.style",
    "Study": "library.studying",
    "Style": "text.style",
    "Word": "text.sentence",
    "adapt": "library.training",
    "convert": "library.converting",
    "infer_style": "library.styles",
    "load": "library.converting",
    "read_style": "library.styles",
    "study": "library.studying",
    "write_style": "library.styles",
}

if not TYPE_CHECKING:  # Or a type checker would accept any misspelt name.

    def __getattr__(name: str) -> Any:
        if name == "grammar":
            return import_module("najimi.grammar")
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'najimi' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"najimi.{_MODULE_OF[name]}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
