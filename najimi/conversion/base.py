"""The base model that ships in the package."""

import hashlib
import json
import lzma
from dataclasses import replace
from functools import cache
from pathlib import Path

from najimi.cache import cache_folder
from najimi.conversion.converter import Converter
from najimi.conversion.model import FORMAT, Model, ModelFiles
from najimi.conversion.second_pass import network
from najimi.lm.arrayfile import ArrayFile, Format
from najimi.lm.storage import COMPACT_FORMAT, compact, expand

PACKAGED = Path(__file__).parent.parent / "data"
TRIGRAM_FILE, PARAMETERS_FILE, FIGURES_FILE = "base.trigram.xz", "base.parameters.xz", "base.json"
# These parameters have files of their own, so that refitting a weight rewrites only a small one.
VECTORS_FILE, VECTORS = "base.vectors.xz", ("context words", "context vectors")
NETWORK_FILE = "base.network.xz"
# The lowest format versions that hold them, so that a later one leaves those files as they are.
VECTORS_VERSION, NETWORK_VERSION = 3, 6


def write_base(model: Model, folder: Path, keeps_trigram: bool = False) -> dict[str, int | str]:
    """Pack a model for shipping. Gives its figures, which are also written beside it.

    A model that was read from this folder `keeps_trigram`: packing it again would round it again.
    """
    folder.mkdir(parents=True, exist_ok=True)
    digest, size = hashlib.sha256(), 0
    parameters = model.parameters()
    arrays = dict(parameters.arrays)
    vectors = {name: arrays.pop(name) for name in VECTORS if name in arrays}
    large = set(model.network.arrays() if model.network else ()) - {network.PREFIX + "weights"}
    of_network = {name: arrays.pop(name) for name in sorted(large)}
    parts = {
        TRIGRAM_FILE: _read(folder / TRIGRAM_FILE, COMPACT_FORMAT)
        if keeps_trigram
        else compact(model.trigram),
        VECTORS_FILE: ArrayFile(FORMAT._replace(version=VECTORS_VERSION), {}, vectors),
        NETWORK_FILE: ArrayFile(FORMAT._replace(version=NETWORK_VERSION), {}, of_network),
        PARAMETERS_FILE: replace(parameters, arrays=arrays),
    }
    for name, file in parts.items():
        content = b"".join(file.chunks())
        digest.update(content)
        size += (folder / name).write_bytes(lzma.compress(content))
    figures: dict[str, int | str] = {"id": digest.hexdigest(), "bytes": size, **model.sizes}
    figures["context_words"] = len(model.context.words) if model.context else 0
    (folder / FIGURES_FILE).write_text(json.dumps(figures, indent=2) + "\n")
    return figures


def read_base(folder: Path) -> Model:
    trigram = _read(folder / TRIGRAM_FILE, COMPACT_FORMAT)
    parameters, *parts = (_read(folder / n) for n in (PARAMETERS_FILE, VECTORS_FILE, NETWORK_FILE))
    arrays = {name: array for file in (parameters, *parts) for name, array in file.arrays.items()}
    parameters = replace(parameters, arrays=arrays)
    return Model.of(expand(trigram), parameters, PARAMETERS_FILE)


def _read(path: Path, format: Format = FORMAT) -> ArrayFile:
    return ArrayFile.parse(lzma.decompress(path.read_bytes()), format, path.name)


def packaged_id() -> str:
    """Changes when a release ships another base."""
    return str(json.loads((PACKAGED / FIGURES_FILE).read_text())["id"])


def packaged_base() -> ModelFiles:
    """The base's model files, unpacked into the cache folder the first time."""
    folder = cache_folder() / f"base-{packaged_id()[:16]}"
    listing = folder / "files"
    try:
        files = ModelFiles(*(folder / name for name in listing.read_text().split()))
        if all(path.is_file() for path in files):
            return files
    except (FileNotFoundError, TypeError):
        pass
    files = read_base(PACKAGED).save(folder)
    listing.write_text(" ".join(path.name for path in files))
    return files


@cache
def base_converter() -> Converter:
    """The packaged base, ready to convert.

    >>> base_converter().texts("きょうはいいてんきですね")
    ['今日はいい天気ですね']
    """
    files = packaged_base()
    return Converter(Model.open(files), cache=files.trigram.parent)
