"""Reads Penn-style brackets, and reduces each tree to what is scored."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from najimi.errors import InputError
from najimi.grammar.layout import WRAPPERS, blocks
from najimi.grammar.trees import ROOT, Tree, split_words
from najimi.text.containers import sources, spoils_archive
from najimi.text.encoding.detection import detect_encoding
from najimi.text.limits import DEFAULT_LIMITS
from najimi.text.lines import Line, Lines, Skipped, read_lines

NOT_TEXT = frozenset({"ID", "CODE", "-NONE-"})

# A whole tag with its word, an opening bracket with its label, a closing bracket, or a bare word.
_TOKEN = re.compile(r"\(\s*([^\s()]+)\s+([^\s()]+)\s*\)|(\()\s*([^\s()]*)|(\))|([^\s()]+)")
_CATEGORY = re.compile(r"-[^-]+-|.[^-;=]*|")  # -LRB- is a whole label.


def read_trees(path: Path, encoding: str | None = None) -> Iterator[Tree | Skipped]:
    """The trees of a file, an archive or a folder, and why any could not be read."""
    for name, lines in _files(path, encoding):
        for item in trees_in(lines):
            yield _placed(item, name) if isinstance(item, Skipped) else item


def read_sentences(path: Path, encoding: str | None = None) -> Iterator[list[str] | Skipped]:
    """Lines of words between spaces."""
    for name, lines in _files(path, encoding):
        for line in lines:
            if isinstance(line, Skipped):
                yield _placed(line, name)
            elif line.text.strip():
                yield split_words(line.text)


def _files(path: Path, encoding: str | None) -> Iterator[tuple[str, Lines]]:
    """Each file's name within `path`, and its lines. Of several, a bad one is only skipped."""
    try:
        for source in sources(path, DEFAULT_LIMITS):
            try:
                yield source.name, list(read_lines(source, detect_encoding(source, encoding)))
            except InputError as error:
                if not source.name or spoils_archive(error):
                    raise
                yield source.name, [Skipped(1, f"The file was left out. {error}")]
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}). Check the path.") from error
    except InputError as error:
        raise type(error)(f"{path}: {error}") from error


def _placed(skipped: Skipped, name: str) -> Skipped:
    return Skipped(skipped.line, f"{name}: {skipped.reason}") if name else skipped


def trees_in(lines: Lines) -> Iterator[Tree | Skipped]:
    """A tree may take many lines, and a line may hold many trees."""
    for block in blocks(lines):
        sound = [line for line in block if isinstance(line, Line)]
        if len(sound) < len(block):
            yield next(line for line in block if isinstance(line, Skipped))
        else:
            yield from _trees(sound)


class _MalformedError(Exception):
    pass


@dataclass
class _Open:
    label: str
    children: list[Tree] = field(default_factory=list)
    words: list[str] = field(default_factory=list)


def _trees(lines: list[Line]) -> list[Tree | Skipped]:
    try:
        found = list(_top_nodes(" ".join(line.text for line in lines)))
    except _MalformedError as error:
        return [Skipped(lines[0].number, str(error))]
    return [*found] or [Skipped(lines[0].number, "The tree has no words, so it teaches nothing.")]


def _top_nodes(text: str) -> Iterable[Tree]:
    if surplus := text.count("(") - text.count(")"):
        lacking = "closing" if surplus > 0 else "opening"
        raise _MalformedError(
            f"The tree lacks {abs(surplus)} {lacking} bracket{'s' * (abs(surplus) > 1)}. "
            "Balance them, and write a bracket that is a word as -LRB- or -RRB-."
        )
    stack = [_Open("")]
    for tag, word, opening, label, closing, bare in _TOKEN.findall(text):
        if tag:
            if not word.startswith("*") and (tag := _category(tag)) not in NOT_TEXT:
                stack[-1].children.append(Tree(tag, (), word))
        elif opening:
            stack.append(_Open(_category(label)))
            if len(stack) > DEFAULT_LIMITS.max_depth:
                raise _MalformedError(f"The tree is over {len(stack) - 1} levels deep. Split it.")
        elif len(stack) == 1:
            raise _MalformedError(
                f"{(closing or bare)[:20]!r} stands outside any tree. "
                "Write a tree as (S (N word) (V word))."
            )
        elif closing:
            node = stack.pop()
            stack[-1].children += _closed(node, is_top=len(stack) == 1)
        elif not bare.startswith("*"):
            stack[-1].words.append(bare)
    return [Tree(ROOT, (tree,)) if tree.word else tree for tree in stack[0].children]


def _closed(node: _Open, is_top: bool) -> list[Tree]:
    if node.label in NOT_TEXT:
        return []
    if node.words:
        raise _MalformedError(
            f"The word {node.words[0][:20]!r} has no tag of its own. Write each as (TAG word)."
        )
    if node.label in WRAPPERS and is_top:
        return [Tree(ROOT, tuple(node.children))] if len(node.children) > 1 else node.children
    if not node.label and len(node.children) > 1:
        raise _MalformedError("A phrase has no label. Give it one after its opening bracket.")
    if not node.label or not node.children:
        return node.children
    return [Tree(node.label, tuple(node.children))]


def _category(label: str) -> str:
    """Without function tags and indices: NP-SBJ=2 is NP."""
    found = _CATEGORY.match(label)
    return found[0] if found else label
