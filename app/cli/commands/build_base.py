"""The command that makes a base model."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option, echo

from najimi.errors import InputError


def build_base(
    sources: Annotated[list[Path], Argument(exists=True, help="Corpus files, or folders of them.")],
    output: Annotated[
        Path, Option("--output", "-o", file_okay=False, help="The folder to write the model to.")
    ] = Path("najimi/data"),
    weight: Annotated[
        list[str] | None,
        Option(
            metavar="NAME=WEIGHT",
            help="Count a file for less: its name up to the first dot, and a weight up to 1.",
        ),
    ] = None,
    work: Annotated[
        Path | None,
        Option(file_okay=False, help="Keep finished stages here, and go on from those it has."),
    ] = None,
    tables: Annotated[
        Path | None,
        Option(file_okay=False, help="A folder with tables of names, addresses and terms."),
    ] = None,
) -> None:
    """Build a base model from text, packed for shipping, and print its figures."""
    from rich.console import Console
    from rich.progress import Progress, TimeElapsedColumn

    from najimi.adaptation.base_model import build

    weights = dict(map(_weight, weight or ()))
    columns = *Progress.get_default_columns(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True)) as bar:
        task = bar.add_task("Starting", total=1.0)
        figures = build.build_base(
            sources,
            output,
            lambda done, stage: bar.update(task, completed=done, description=stage),
            weights=weights,
            work=work,
            tables=tables,
        )
        bar.update(task, completed=1.0)
    echo(json.dumps(figures, indent=2))


def _weight(given: str) -> tuple[str, float]:
    name, _, weight = given.rpartition("=")
    try:
        return name, float(weight)
    except ValueError:
        raise InputError(f"--weight {given} has no number. Write it as reports=0.5.") from None
