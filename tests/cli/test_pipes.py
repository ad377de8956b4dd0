import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.cli.pipes import arriving_lines
from najimi.errors import InputError

LINES = ["きょうはいいてんきですね", "", "abc 123", "あしたはあめがふるでしょう"]


class Trickle(io.BufferedIOBase):
    def __init__(self, data, size):
        self.chunks = iter(data[start : start + size] for start in range(0, len(data), size))

    def read1(self, _):
        return next(self.chunks, b"")


def read(data, size=1 << 16, encoding=None):
    return [line for lines in arriving_lines(Trickle(data, size), encoding) for line in lines]


@pytest.mark.parametrize(
    "codec", ["utf-8", "utf-8-sig", "utf-16", "cp932", "euc-jp", "iso-2022-jp"]
)
@settings(derandomize=True, max_examples=25, deadline=None, database=None)
@given(st.integers(1, 80), st.sampled_from(["\n", "\r\n", "\r"]), st.booleans())
def test_lines_are_the_same_however_they_are_saved_and_arrive(codec, size, ending, is_ended):
    data = (ending.join(LINES) + ending * is_ended).encode(codec)
    assert read(data, size) == list(enumerate(LINES, 1))


def test_the_encoding_is_chosen_after_any_amount_of_ascii():
    data = ("ascii\n" * 20_000 + LINES[0]).encode("cp932")
    assert read(data)[-1] == (20_001, LINES[0])


def test_no_input_is_no_lines():
    assert read(b"") == []


def test_a_damaged_line_is_named():
    with pytest.raises(InputError, match="Line 2: It is damaged"):
        read(f"{LINES[0]}\n".encode() + b"\xff\n", encoding="utf-8")


def test_a_line_that_never_ends_is_refused():
    with pytest.raises(InputError, match="Line 1 is too long"):
        read(b"a" * 5_000_000)
