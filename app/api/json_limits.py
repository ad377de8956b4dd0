"""Bounds how deeply JSON nests and how much it lists, before any parser builds it.

A value of two bytes costs a parser a hundred, and an error about it a thousand.
"""

from typing import NamedTuple

import numpy as np

from najimi.errors import InputError

MAX_FIELDS = 25_000  # The most that any route takes is 20,000, in 10,000 hypotheses.
CHUNK = 1 << 20

_ALL_BUT_STRUCTURE = bytes(set(range(256)).difference(b'"[]{},:'))
_STEPS = np.zeros(256, np.int8)
_STEPS[list(b"[{")], _STEPS[list(b"]}")] = 1, -1


class Shape(NamedTuple):
    depth: int
    values: int
    fields: int


def check_shape(body: bytes, max_depth: int, max_values: int) -> None:
    if len(body) <= MAX_FIELDS and body.count(b"[") + body.count(b"{") <= max_depth:
        return
    depth, values, fields = shape_of(body)
    advice = "/docs gives the shape that this route takes."
    if depth > max_depth:
        raise InputError(
            f"The JSON nests deeper than the limit of {max_depth} levels (NAJIMI_MAX_JSON_DEPTH). "
            + advice,
            "request_too_complex",
        )
    if values > max_values or fields > MAX_FIELDS:
        raise InputError(
            f"The JSON has about {values:,} values and {fields:,} fields, and the most here is "
            f"{max_values:,} and {MAX_FIELDS:,}. Send it in parts. {advice}",
            "request_too_complex",
        )


def shape_of(body: bytes) -> Shape:
    unescaped = body.replace(b"\\\\", b"").replace(b'\\"', b"")
    level = depth = values = fields = 0
    starts_in_string = False
    for start in range(0, len(unescaped), CHUNK):
        marks = unescaped[start : start + CHUNK].translate(None, _ALL_BUT_STRUCTURE)
        if len(codes := np.frombuffer(marks, np.uint8)):
            in_string = np.logical_xor.accumulate(codes == ord('"')) ^ starts_in_string
            outside, starts_in_string = codes[~in_string], bool(in_string[-1])
            steps = _STEPS[outside]
            depth = max(depth, level + int(steps.cumsum(dtype=np.int32).max(initial=0)))
            level += int(steps.sum())
            values += int(np.count_nonzero((outside == ord(",")) | (steps > 0)))
            fields += int(np.count_nonzero(outside == ord(":")))
    return Shape(depth, values, fields)
