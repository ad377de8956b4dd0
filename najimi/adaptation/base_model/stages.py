"""The work folder, where each finished stage of a build waits for the next build."""

import hashlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

import numpy as np

from najimi.conversion.model import Model, ModelFiles
from najimi.errors import DamagedFileError
from najimi.lm.arrayfile import Array, ArrayFile, Format, pack_lines, unpack_lines

FORMAT = Format("stage of a base", 1)

Arrays = Mapping[str, Array]


@dataclass(frozen=True)
class Stages:
    folder: Path

    def kept(self, name: str, key: str, make: Callable[[], Arrays]) -> Arrays:
        """The stage's arrays, memory-mapped. They are made only if none has this key."""
        path = self.folder / f"{name}-{key}"
        try:
            return ArrayFile.open(path, FORMAT).arrays
        except (FileNotFoundError, DamagedFileError):
            ArrayFile(FORMAT, {}, make()).save(self.folder, path.name)
        return ArrayFile.open(path, FORMAT).arrays

    def kept_model(self, name: str, key: str, make: Callable[[], Model]) -> Model:
        """The same for a model, whose files are named by their content."""

        def save() -> Arrays:
            return {"names": pack_lines([path.name for path in make().save(self.folder)])}

        for _ in range(2):
            names = unpack_lines(self.kept(name, key, save)["names"])
            with suppress(FileNotFoundError, DamagedFileError):
                return Model.open(ModelFiles(*(self.folder / name for name in names)))
            (self.folder / f"{name}-{key}").unlink()
        raise DamagedFileError(f"The {name} stage cannot be read back. Empty {self.folder}.")


def key_of(*inputs: object) -> str:
    """A hash of all that a stage depends on: settings, keys, arrays, and the code of modules."""
    digest = hashlib.sha256()
    for item in inputs:
        if isinstance(item, ModuleType):
            digest.update(Path(vars(item)["__file__"]).read_bytes())
        else:
            digest.update(item.data if isinstance(item, np.ndarray) else repr(item).encode())
    return digest.hexdigest()[:16]
