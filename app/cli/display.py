"""Results go to standard output and all else to standard error. Users' text is never markup."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from math import ceil
from typing import Any

from rich.console import Console, RenderableType
from rich.progress import (
    BarColumn,
    Progress,
    TaskProgressColumn,
    TextColumn,
    TimeElapsedColumn,
)
from rich.table import Table
from rich.text import Text
from typer import echo

# Wide enough that a pipe gets each row of a table on one line.
PIPE_WIDTH = 1_000


def show(*parts: RenderableType) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = PIPE_WIDTH
    for part in parts:
        console.print(part, soft_wrap=isinstance(part, str | Text))


def show_line(line: str) -> None:
    """In UTF-8 whatever the locale, since another program is likely to read it."""
    echo(line.encode())


def show_json(document: Any, *, indent: int | None = 2) -> None:
    show_line(json.dumps(document, ensure_ascii=False, indent=indent))


def tell(message: str) -> None:
    echo(message, err=True)


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    grid = Table(box=None, pad_edge=False, header_style="dim")
    for heading in headings:
        grid.add_column(heading, overflow="fold")
    grid.columns[0].no_wrap = True
    for row in rows:
        grid.add_row(*map(Text, row))
    return grid


@contextmanager
def progress_bar() -> Iterator[Callable[[float, str, float | None], None]]:
    """A bar on a terminal. A log gets a line for each stage instead."""
    console, stages = Console(stderr=True), set()
    stage_column = TextColumn("{task.description}", markup=False)
    left_column = TextColumn("{task.fields[left]}")
    columns = BarColumn(), TaskProgressColumn(), TimeElapsedColumn(), left_column, stage_column
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("", total=1.0, left="")

        def update(done: float, stage: str, seconds_left: float | None) -> None:
            left = "" if seconds_left is None else f"{timedelta(seconds=ceil(seconds_left))} left"
            bar.update(task, completed=done, description=stage, left=left)
            if not console.is_terminal and stage not in stages:
                stages.add(stage)
                tell(f"{done:4.0%} {stage}")

        yield update
