"""The command that converts."""

import io
import re
import sys
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated, cast

from typer import Argument, Option

from app.cli.options import (
    AsJson,
    AsUser,
    Encoding,
    Key,
    Mode,
    ModelOption,
    SearchMode,
    Url,
    connect,
)
from najimi.errors import InputError

if TYPE_CHECKING:
    from app.cli.client import Client, Json
    from najimi.text.lines import Line

BATCH_LINES = 200
MAX_N_BEST = 100


def convert(
    readings: Annotated[
        list[str] | None, Argument(help="Kana. With none, standard input's lines.")
    ] = None,
    model: ModelOption = "default",
    n_best: Annotated[
        int,
        Option("--n-best", "-n", min=1, max=MAX_N_BEST, help="Candidates a line, between tabs."),
    ] = 1,
    user: AsUser = None,
    context: Annotated[str, Option(help="The text to the left of every reading.")] = "",
    romaji: Annotated[bool, Option("--romaji", help="Read romaji, as typed.")] = False,
    mode: Mode = SearchMode.lattice,
    fast: Annotated[
        bool, Option("--fast", help="Skip all reranking: quickest, with the most errors.")
    ] = False,
    second_pass: Annotated[
        bool, Option(help="Let the neural language model decide among close candidates.")
    ] = True,
    typos: Annotated[
        bool, Option("--typos", help="Also offer what a slip in typing romaji meant.")
    ] = False,
    encoding: Encoding = None,
    as_json: AsJson = False,
    url: Url = None,
    key: Key = None,
) -> None:
    """Convert readings: one line out for each line in."""
    from app.cli.display import show_json, show_line
    from app.cli.names import resolve

    options: Json = {"n_best": n_best, "user": user, "context": context, "mode": mode}
    options["input"] = "romaji" if romaji else "kana"
    # An older server refuses these fields.
    options |= {name: True for name, is_on in (("fast", fast), ("typos", typos)) if is_on}
    options |= {} if second_pass else {"second_pass": False}
    with connect(url, key, create=False) as client:
        options["model"] = resolve(client, model)
        for lines in _batches(readings, encoding):
            for result in _converted(client, lines, options):
                if as_json:
                    show_json(result, indent=None)
                else:
                    show_line("\t".join(candidate["text"] for candidate in result["candidates"]))


def _batches(readings: list[str] | None, encoding: str | None) -> Iterator[Sequence["Line"]]:
    from app.cli.display import tell
    from app.cli.pipes import arriving_lines

    stream = cast(io.BufferedIOBase, sys.stdin.buffer)
    if readings:
        stream = io.BytesIO("\n".join([*readings, ""]).encode(errors="surrogateescape"))
    elif stream.isatty():
        tell("Type a reading a line, and Ctrl-D to end.")
    for lines in arriving_lines(stream, encoding):
        for start in range(0, len(lines), BATCH_LINES):
            yield lines[start : start + BATCH_LINES]


def _converted(client: "Client", lines: Sequence["Line"], options: "Json") -> Iterator["Json"]:
    """Where a line is refused, those before it are still converted."""
    from app.cli.client import RefusalError

    body = options | {"texts": [line.text for line in lines]}
    try:
        yield from client.send("POST", "/v1/convert/batch", json=body)["results"]
    except RefusalError as error:
        fault = re.fullmatch(r"texts\[(\d+)]: (.*)", str(error), re.DOTALL)
        if not fault:
            raise
        index = int(fault[1])
        yield from _converted(client, lines[:index], options) if index else ()
        raise InputError(f"Line {lines[index].number:,}: {fault[2]}") from error
