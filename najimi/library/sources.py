"""What a caller may give as a corpus, read into sentences as an upload would be."""

import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from pathlib import Path

from najimi.conversion.corrections import Correction
from najimi.conversion.personal_data.roster import Roster
from najimi.errors import InputError
from najimi.text.corpus import CorpusReader, checked_findings
from najimi.text.corrections import read_corrections
from najimi.text.formats.records import read_record
from najimi.text.lines import Skipped
from najimi.text.roster import read_roster
from najimi.text.sentence import Sentence

Source = str | os.PathLike[str] | Iterable[str | os.PathLike[str] | Sequence[str]]

FAULTS_SHOWN = 3
NAME_SHOWN = 80


def read_source(source: Source, role: str, skipped: list[str]) -> list[Sentence]:
    """Each line or file that gives no sentence is added to `skipped`, with the reason."""
    faults: list[str] = []
    sentences: list[Sentence] = []
    for item in _read(source, role):
        if isinstance(item, str):
            faults.append(item)
        else:
            sentences.append(item)
    if not sentences:
        reasons = faults[:FAULTS_SHOWN] or ["Give at least one."]
        raise InputError(" ".join([f"The {role} holds no sentence that can be used.", *reasons]))
    skipped += faults
    return sentences


def corrections_in(source: Source) -> Sequence[object]:
    """As `params.corrections`, which is checked later."""
    if isinstance(source, str | os.PathLike):
        try:
            return read_corrections(Path(source).expanduser())
        except OSError as error:
            raise InputError(
                f"{str(source)[:NAME_SHOWN]!r} cannot be read ({error.strerror}). Name a file of "
                "corrections, or give a list of (reading, text) pairs."
            ) from error
    return [
        dict(zip_longest(Correction._fields[: len(item)], item))
        if isinstance(item, tuple | list)
        else item
        for item in source
    ]


def roster_in(source: str | os.PathLike[str] | Iterable[str], skipped: list[str]) -> Roster:
    """Each line that gives no name joins `skipped`: whoever it names is not protected."""
    if not isinstance(source, str | os.PathLike):
        return Roster(source)
    try:
        names, faults = read_roster(Path(source).expanduser())
    except OSError as error:
        raise InputError(
            f"{str(source)[:NAME_SHOWN]!r} cannot be read ({error.strerror}). Name a file of "
            "names, or give a list of them."
        ) from error
    skipped += (f"The roster, line {line}: {reason}" for line, reason in faults)
    return Roster(names)


def _read(source: Source, role: str) -> Iterator[Sentence | str]:
    if isinstance(source, str | os.PathLike):
        yield from _path(Path(source))
        return
    if isinstance(source, bytes | dict) or not isinstance(source, Iterable):
        raise InputError(
            f"The {role} is a {type(source).__name__}. Give a path, or a list of texts or of "
            "(reading, text) pairs."
        )
    for number, item in enumerate(source, 1):
        if isinstance(item, os.PathLike):
            yield from _path(Path(item))
        else:
            findings = read_record(number, list(item) if isinstance(item, tuple) else item)
            yield from _described(checked_findings(findings), f"The {role}, item")


def _path(path: Path) -> Iterator[Sentence | str]:
    if not os.path.exists(path := path.expanduser()):  # noqa: PTH110 (a long text is no error here)
        raise InputError(
            f"There is no file or folder {str(path)[:NAME_SHOWN]!r}. "
            "To adapt to a text itself, put it in a list."
        )
    try:
        reader = CorpusReader(path)
        items = list(_described(reader, f"{path}, line"))
        # First, since a caller may show only the first few.
        yield from (f"{path / file.name}: {file.warning}" for file in reader.files if file.sample)
        yield from items
    except InputError as error:
        yield f"{path}: {error}"
    except OSError as error:
        yield f"{path} cannot be read ({error.strerror})."


def _described(items: Iterable[Sentence | Skipped], place: str) -> Iterator[Sentence | str]:
    for item in items:
        yield f"{place} {item.line:,}: {item.reason}" if isinstance(item, Skipped) else item
