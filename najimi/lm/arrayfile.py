"""Named arrays in one immutable file that is read by memory-mapping it.

Layout: 8 magic bytes, the header's length as a little-endian uint64, a JSON header, then each
array on a 64-byte boundary. The header gives the kind of file and its format version.
"""

import hashlib
import json
import math
import mmap
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from najimi.errors import DamagedFileError

Array = NDArray[Any]

MAGIC = b"NAJIMI\r\n"
ALIGNMENT = 64
DIGEST_LENGTH = 64  # A saved file's name ends in its SHA-256.
MAX_HEADER_BYTES = 1 << 20
_PREAMBLE = len(MAGIC) + 8


class Format(NamedTuple):
    kind: str
    version: int


@dataclass(frozen=True)
class ArrayFile:
    format: Format
    facts: Mapping[str, Any]
    arrays: Mapping[str, Array]

    def chunks(self) -> Iterator[bytes | memoryview]:
        """The file's content. Equal arrays and facts give equal bytes."""
        layout = {
            name: {"dtype": np.lib.format.dtype_to_descr(array.dtype), "shape": array.shape}
            for name, array in self.arrays.items()
        }
        header = json.dumps({**self.format._asdict(), "facts": self.facts, "arrays": layout})
        yield MAGIC + len(header).to_bytes(8, "little") + header.encode("ascii")
        written = _PREAMBLE + len(header)
        for array in self.arrays.values():
            padding = -written % ALIGNMENT
            yield bytes(padding)
            yield np.ascontiguousarray(array).reshape(-1).view(np.uint8).data
            written += padding + array.nbytes

    def save(self, folder: Path, name: str | None = None) -> Path:
        """Write the file whole or not at all, by default under the SHA-256 of its content."""
        folder.mkdir(parents=True, exist_ok=True)
        digest = hashlib.sha256()
        with tempfile.TemporaryDirectory(dir=folder, prefix=".writing-") as scratch:
            partial = Path(scratch, "arrays")
            with partial.open("wb") as file:
                for chunk in self.chunks():
                    file.write(chunk)
                    if name is None:
                        digest.update(chunk)
            return partial.replace(folder / (name or digest.hexdigest()))

    @classmethod
    def open(cls, path: Path, expected: Format) -> "ArrayFile":
        with path.open("rb") as file:
            if file.read(len(MAGIC)) != MAGIC:
                raise damaged(path.name, f"it is not a Najimi {expected.kind} file")
            mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        return cls.parse(mapped, expected, path.name)

    @classmethod
    def parse(cls, content: bytes | mmap.mmap, expected: Format, name: str) -> "ArrayFile":
        try:
            length = int.from_bytes(content[len(MAGIC) : _PREAMBLE], "little")
            header = json.loads(content[_PREAMBLE : _PREAMBLE + min(length, MAX_HEADER_BYTES)])
            found = Format(header["kind"], header["version"])
            _check_format(found, expected, name)
            arrays = dict(_views(content, _PREAMBLE + length, header["arrays"]))
            return cls(found, dict(header["facts"]), arrays)
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
            raise damaged(name, f"it does not match its header ({error})") from error


def digest_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def damaged(name: str, cause: str) -> DamagedFileError:
    return DamagedFileError(
        f"The model file {name} is damaged: {cause}. Restore it from a backup or an export.",
        "stored_file_damaged",
    )


def pack_lines(lines: list[str]) -> Array:
    """Strings without line feeds, as one array of UTF-8."""
    return np.frombuffer("".join(f"{line}\n" for line in lines).encode(), np.uint8)


def unpack_lines(packed: Array) -> list[str]:
    return packed.tobytes().decode().split("\n")[:-1]


def _check_format(found: Format, expected: Format, name: str) -> None:
    if found.kind != expected.kind:
        raise damaged(name, f"it holds a {found.kind}, not a {expected.kind}")
    if found.version not in range(1, expected.version + 1):
        raise DamagedFileError(
            f"The model file {name} has format version {found.version}, and this release reads "
            f"up to version {expected.version}. Use the release that wrote it, or a later one.",
            "later_format",
        )


def _views(
    content: bytes | mmap.mmap, offset: int, layout: Mapping[str, Any]
) -> Iterator[tuple[str, Array]]:
    for name, spec in layout.items():
        dtype, count = np.lib.format.descr_to_dtype(spec["dtype"]), math.prod(spec["shape"])
        offset += -offset % ALIGNMENT
        if count < 0 or offset + count * max(dtype.itemsize, 1) > len(content):
            raise ValueError(f"{name} is cut short")
        yield name, np.frombuffer(content, dtype, count, offset).reshape(spec["shape"])
        offset += count * dtype.itemsize
    if offset != len(content):
        raise ValueError("there are bytes after the last array")
