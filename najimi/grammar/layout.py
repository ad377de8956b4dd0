"""Finds the lines of each tree, so that a missing or extra bracket spoils only its own."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from najimi.grammar.trees import ROOT
from najimi.text.lines import Line, Lines, Skipped

WRAPPERS = frozenset({"", ROOT, "TOP"})  # Labels that only enclose a whole tree.
MAX_RUNS = 2_000  # In one tree that has no indentation.

_COMMENTS = ("#", ";", "//", "*x*", "%%", "<")
_OPENING = re.compile(r"\(\s*([^\s()]*)")

Block = list[Line | Skipped]


@dataclass
class _Run:
    """A line, and those indented under it."""

    lines: Block
    indent: int
    label: str | None  # None if it does not start with a bracket.
    after_blank: bool
    depth: int = 0  # The brackets that it leaves open.


def blocks(lines: Lines) -> Iterator[Block]:
    """A run is a tree, except in a file with no indentation, where a tree is many runs."""
    runs, at = _runs(lines), 0
    top_labels, unindented = set[str | None](WRAPPERS), False
    while at < len(runs):
        first, end = runs[at], _balanced_end(runs, at)
        if first.label is not None:
            top_labels.add(first.label)
        if end and end > at + 1:
            # Two trees whose faults cancel out also balance, but the second starts as trees do.
            only_opens = len(first.lines) == 1 and ")" not in first.lines[0][1]
            if unindented or only_opens or runs[end - 1].label not in top_labels:
                unindented = True
            else:
                end = None
        if end is None:
            end = at + 1
            while unindented and end < len(runs) and runs[end].label not in top_labels:
                end += 1
        yield [line for run in runs[at:end] for line in run.lines]
        at = end


def _balanced_end(runs: list[_Run], start: int) -> int | None:
    depth = 0
    for at in range(start, min(start + MAX_RUNS, len(runs))):
        depth += runs[at].depth
        if depth < 0 or (at > start and (runs[at].label in WRAPPERS or runs[at].after_blank)):
            break
        if depth == 0:
            return at + 1
    return None


def _runs(lines: Lines) -> list[_Run]:
    runs: list[_Run] = []
    after_blank = False
    for line in lines:
        is_open = bool(runs) and runs[-1].depth > 0
        if isinstance(line, Skipped):
            if not is_open:
                runs.append(_Run([], runs[-1].indent if runs else 0, None, after_blank))
            runs[-1].lines.append(line)
            continue
        text = line.text.lstrip()
        if not text or (text.startswith(_COMMENTS) and not is_open):
            after_blank = True
            continue
        opening = _OPENING.match(text)
        run = _Run([], len(line.text) - len(text), opening[1] if opening else None, after_blank)
        after_blank = False
        if not runs or _starts_anew(run, runs[-1]):
            runs.append(run)
        runs[-1].lines.append(line)
        runs[-1].depth += text.count("(") - text.count(")")
    return runs


def _starts_anew(run: _Run, last: _Run) -> bool:
    if last.depth > 0:
        return run.indent <= last.indent and run.label is not None
    return run.indent <= last.indent or run.label == last.label or run.label in WRAPPERS
