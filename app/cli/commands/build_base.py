"""The command that makes a base model."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option, echo


def build_base(
    sources: Annotated[list[Path], Argument(exists=True, help="Corpus files, or folders of them.")],
    output: Annotated[
        Path, Option("--output", "-o", file_okay=False, help="The folder to write the model to.")
    ] = Path("najimi/data"),
) -> None:
    """Build a base model from text, packed for shipping, and print its figures."""
    from rich.console import Console
    from rich.progress import Progress, TimeElapsedColumn

    from najimi.adaptation.base_model import build

    columns = *Progress.get_default_columns(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True)) as bar:
        task = bar.add_task("Starting", total=1.0)
        figures = build.build_base(
            sources, output, lambda done, stage: bar.update(task, completed=done, description=stage)
        )
        bar.update(task, completed=1.0)
    echo(json.dumps(figures, indent=2))
