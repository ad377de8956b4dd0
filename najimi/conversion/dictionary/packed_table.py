"""A table that ships compressed: a key and its values on each line, in the order of the keys."""

import lzma
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from functools import cache
from importlib import resources


def pack(notice: str, table: Mapping[str, Iterable[str]]) -> bytes:
    """The content of a table's file. Each line of the notice begins with #."""
    rows = ("\t".join([key, *table[key]]) for key in sorted(table))
    return lzma.compress("\n".join([notice, *rows, ""]).encode(), preset=9)


def look_up(name: str, key: str) -> list[str]:
    """By binary search in the file's bytes. A dict of 140,000 rows would take 30 MB."""
    table, wanted = _unpacked(name), key.encode()

    def row_at(offset: int) -> list[bytes]:
        start = table.rfind(b"\n", 0, offset) + 1
        return table[start : table.index(b"\n", offset)].split(b"\t")

    found = bisect_left(range(len(table)), wanted, key=lambda offset: row_at(offset)[0])
    first, *values = row_at(min(found, len(table) - 1))
    return [value.decode() for value in values] if first == wanted else []


@cache
def _unpacked(name: str) -> bytes:
    table = lzma.decompress(resources.files(__package__).joinpath(f"{name}.tsv.xz").read_bytes())
    while table.startswith(b"#"):
        table = table.partition(b"\n")[2]
    return table
