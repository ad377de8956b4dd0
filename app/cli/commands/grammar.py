"""The commands that train, adapt, run and compare a parser's grammar. They need no server."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

from typer import Argument, Option, Typer

from app.cli.options import Encoding

if TYPE_CHECKING:
    from najimi.grammar import Comparison
    from najimi.progress import Listener

grammar = Typer(help="Train, adapt and compare a parser's grammar.", no_args_is_help=True)

EXAMPLES = 3
MAX_N_BEST = 1000
_TREES = "Trees in Penn brackets: a file, an archive or a folder."


class Method(StrEnum):
    count_merge = "count_merge"
    interpolation = "interpolation"


GrammarFile = Annotated[Path, Argument(help="A grammar's file.")]
Trees = Annotated[Path, Argument(help=_TREES)]
Output = Annotated[Path, Option("--output", "-o", dir_okay=False, help="The grammar to write.")]
Heldout = Annotated[Path | None, Option(help="Trees to tune on. By default, a part of TREES.")]


@grammar.command()
def train(trees: Trees, output: Output, heldout: Heldout = None, encoding: Encoding = None) -> None:
    """Make a grammar from a treebank."""
    import najimi.grammar
    from app.cli.display import show

    with _progress() as progress:
        trained = najimi.grammar.train(
            trees, heldout=heldout, encoding=encoding, progress=progress, warn=_warn
        )
    trained.save(output)
    show(f"Wrote {output}.")


@grammar.command()
def adapt(
    file: GrammarFile,
    output: Output,
    trees: Annotated[Path | None, Argument(help=_TREES)] = None,
    method: Annotated[Method, Option(help="How the counts are combined.")] = Method.count_merge,
    heldout: Heldout = None,
    unlabelled: Annotated[
        Path | None, Option(help="Sentences with no trees: a line of words between spaces each.")
    ] = None,
    weight: Annotated[float | None, Option(help="The old grammar's. Tuned if left out.")] = None,
    iterations: Annotated[int, Option(min=1, help="The most passes over unlabelled text.")] = 1,
    encoding: Encoding = None,
) -> None:
    """Adapt a grammar to your trees, to unlabelled text, or to both."""
    import najimi.grammar
    from app.cli.display import show

    with _progress() as progress:
        result = najimi.grammar.adapt(
            file,
            trees,
            method=method.value,
            heldout=heldout,
            unlabelled=unlabelled,
            weight=weight,
            iterations=iterations,
            encoding=encoding,
            progress=progress,
            warn=_warn,
        )
    result.save(output)
    show(
        result.summary, f"Wrote {output}{'' if result.changed else ', a copy of the old grammar'}."
    )


@grammar.command()
def parse(
    file: GrammarFile,
    n_best: Annotated[
        int, Option("--n-best", "-n", min=1, max=MAX_N_BEST, help="Trees a line, between tabs.")
    ] = 1,
    as_json: Annotated[
        bool, Option("--json", help="Print JSON, with each tree's log probability.")
    ] = False,
    encoding: Encoding = None,
) -> None:
    """Parse standard input: a line of words between spaces in, a tree on a line out."""
    from app.cli.display import show_json, show_line, tell
    from app.cli.pipes import arriving_lines
    from najimi.grammar import MAX_WORDS, load
    from najimi.jit import announce_compiling

    announce_compiling()
    loaded, stream = load(file), cast(io.BufferedIOBase, sys.stdin.buffer)
    if stream.isatty():
        tell("Type a sentence a line, with spaces between its words, and Ctrl-D to end.")
    for line in (line for lines in arriving_lines(stream, encoding) for line in lines):
        words = line.text.split()
        if len(words) > MAX_WORDS:
            _warn(f"Line {line.number:,} has over {MAX_WORDS} words, so it is parsed in pieces.")
        parses = loaded.parse(words, n_best) if words else []
        if as_json:
            found = [{"tree": str(tree), "log_probability": score} for tree, score in parses]
            show_json({"parses": found}, indent=None)
        else:
            show_line("\t".join(str(tree) for tree, _ in parses))


@grammar.command()
def compare(
    old: GrammarFile,
    new: GrammarFile,
    trees: Trees,
    max_words: Annotated[int | None, Option(min=1, help="Leave out longer sentences.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print JSON.")] = False,
    encoding: Encoding = None,
) -> None:
    """Score two grammars on test trees: how much better, and what broke."""
    import najimi.grammar
    from app.cli.display import show_json

    with _progress() as progress:
        comparison = najimi.grammar.compare(
            old, new, trees, max_words=max_words, encoding=encoding, progress=progress, warn=_warn
        )
    if as_json:
        show_json(comparison.model_dump(mode="json"))
    else:
        _show_figures(comparison)
        _show_examples(comparison)


@contextmanager
def _progress() -> Iterator["Listener"]:
    from app.cli.display import progress_bar

    with progress_bar() as update:
        yield lambda done, stage: update(done, stage, None)


def _warn(message: str) -> None:
    from app.cli.display import tell

    tell(f"Warning: {message}")


def _show_figures(comparison: "Comparison") -> None:
    from app.cli.display import show, table

    scores = []
    for name, side in (("old", comparison.old), ("new", comparison.new)):
        low, high = side.f1_interval
        f1 = f"{side.f1:.1%} ({low:.1%} to {high:.1%})"
        rates = (f"{rate:.1%}" for rate in (side.precision, side.recall, side.sentence_accuracy))
        scores.append((name, f1, *rates))
    low, high = (100 * end for end in comparison.f1_gain_interval)
    ratio = "infinite" if comparison.error_ratio is None else f"{comparison.error_ratio:.2f}"
    show(
        comparison.summary,
        *(f"Warning: {warning}" for warning in comparison.warnings),
        "",
        table(("", "F1 (95%)", "Precision", "Recall", "Right sentences"), scores),
        "",
        f"F1 changed by {100 * comparison.f1_gain:+.1f} points ({low:+.1f} to {high:+.1f}). "
        f"The error ratio is {ratio}.",
    )
    if comparison.labels:
        labels = [(row.label, f"{row.fixed:,}", f"{row.introduced:,}") for row in comparison.labels]
        show("", table(("Label", "Fixed", "Introduced"), labels))


def _show_examples(comparison: "Comparison") -> None:
    from app.cli.display import show

    for title, kinds in (("Worse", ("broken", "worsened")), ("Better", ("fixed", "improved"))):
        for example in [e for e in comparison.examples if e.kind in kinds][:EXAMPLES]:
            show("", f"{title}: {example.text}")
            changes = [
                (e, "no longer has" if e.missing else "wrongly has") for e in example.introduced
            ]
            changes += [(e, "now has" if e.missing else "is rid of") for e in example.fixed]
            show(*(f"  {verb:13} ({error.label} {error.text})" for error, verb in changes))
