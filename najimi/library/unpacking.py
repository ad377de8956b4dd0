"""Exports, checked once and then kept unpacked in the cache folder."""

import os
import tempfile
from collections.abc import Callable, Iterable, Set
from functools import partial
from pathlib import Path
from typing import NamedTuple

from najimi.cache import cache_folder
from najimi.conversion.base import base_converter, packaged_id
from najimi.conversion.converter import Converter
from najimi.conversion.model import Model, ModelFiles
from najimi.conversion.tables.compiler import evict
from najimi.errors import DamagedFileError, InputError
from najimi.evaluation.records import read_fingerprints, read_sentences
from najimi.export import Manifest, Member, read_export, read_manifest
from najimi.text.sentence import Sentence

MAX_BYTES = 8 << 30
KEPT: tuple[Member, ...] = ("trigram", "parameters", "seen", "test")


class Opened(NamedTuple):
    manifest: Manifest
    converter: Converter
    seen: Set[int]
    test: Callable[[], Iterable[Sentence]]


def open_export(file: Path) -> Opened:
    folder = cache_folder() / "exports"
    folder.mkdir(mode=0o700, exist_ok=True)  # A version's words come from its users' text.
    try:
        manifest = read_manifest(file)
        try:
            return _open(manifest, folder)
        except (OSError, EOFError, DamagedFileError):
            _unpack(file, folder)
            return _open(manifest, folder)
    except InputError as error:
        raise InputError(f"{file}: {error}") from error
    except OSError as error:
        raise InputError(
            f"{file} cannot be loaded ({error.strerror}). Check the path, and that {folder} "
            "has room."
        ) from error


def _unpack(file: Path, folder: Path) -> None:
    """A file gets its name in the folder only once the whole export has been checked."""
    with tempfile.TemporaryDirectory(dir=folder, prefix=".writing-") as scratch:
        for member, path in read_export(file, Path(scratch), MAX_BYTES).paths.items():
            if member in KEPT:
                path.replace(folder / path.name)
    evict(folder.glob("[0-9a-f]*"))


def _open(manifest: Manifest, folder: Path) -> Opened:
    paths = {name: folder / digest for name, digest in manifest.members.items() if name in KEPT}
    for path in paths.values():
        os.utime(path)
    model = Model.open(ModelFiles(paths["trigram"], paths["parameters"]))
    if manifest.packaged_base == packaged_id():
        converter = Converter(model, base=base_converter(), cache=folder)
    else:  # Its own static part stands in for the base that it was made on.
        converter = Converter(model.static, cache=folder).derive(model, folder)
    seen = read_fingerprints(paths["seen"]) if "seen" in paths else set()
    test = partial(read_sentences, paths["test"]) if "test" in paths else tuple
    return Opened(manifest, converter, seen, test)
