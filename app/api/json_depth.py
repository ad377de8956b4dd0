"""Bounds how deeply JSON nests, before any parser recurses into it."""

import numpy as np

from najimi.errors import InputError

_ALL_BUT_STRUCTURE = bytes(set(range(256)).difference(b'"[]{}'))
_STEPS = np.zeros(256, np.int8)
_STEPS[list(b"[{")], _STEPS[list(b"]}")] = 1, -1


def check_depth(body: bytes, limit: int) -> None:
    if body.count(b"[") + body.count(b"{") > limit and depth(body) > limit:
        raise InputError(
            f"The JSON nests deeper than the limit of {limit} levels (NAJIMI_MAX_JSON_DEPTH). "
            "/docs gives the shape that this route takes."
        )


def depth(body: bytes) -> int:
    unescaped = body.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(unescaped.translate(None, _ALL_BUT_STRUCTURE), np.uint8)
    in_string = np.logical_xor.accumulate(marks == ord('"'))
    return int(_STEPS[marks[~in_string]].cumsum(dtype=np.int32).max(initial=0))
