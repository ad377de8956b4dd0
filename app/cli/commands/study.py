"""The command that compares the methods, as the papers do. It needs no server or data folder."""

from pathlib import Path
from typing import Annotated

from typer import Argument, BadParameter, Option

from app.cli.options import AsJson, Mode, SearchMode

_DOMAINS = "Folders with train.tsv, heldout.tsv and test.tsv, or any corpora, which are divided."


def study(
    domains: Annotated[list[Path], Argument(metavar="DOMAIN...", help=_DOMAINS)],
    output: Annotated[
        Path, Option("--output", "-o", help="A folder for results.csv and report.html.")
    ],
    methods: Annotated[
        str | None, Option(metavar="A,B", help="The papers' six if left out.")
    ] = None,
    sizes: Annotated[str, Option(help="Numbers of training sentences, or all.")] = "200,800,3200",
    seed: Annotated[int, Option(min=0, help="The same seed gives the same figures.")] = 0,
    as_papers: Annotated[
        bool, Option("--as-papers", help="The methods as published, with no scope or reranking.")
    ] = False,
    mode: Mode = SearchMode.lattice,
    processes: Annotated[int | None, Option(min=1, help="One a core if left out.")] = None,
    as_json: AsJson = False,
) -> None:
    """Compare the methods on your domains. Run it again to go on after an interruption."""
    from app.cli.display import progress_bar, show, show_json, table, tell
    from najimi.library import studying

    with progress_bar() as update:
        made = studying.study(
            domains,
            output,
            methods=_items(methods) if methods is not None else studying.PAPERS_METHODS,
            sizes=list(map(_size, _items(sizes))),
            seed=seed,
            as_papers=as_papers,
            mode=mode.value,
            processes=processes,
            progress=lambda done, stage: update(done, stage, None),
        )
    if made.skipped:
        tell(f"Lines that gave no sentence: {len(made.skipped):,}. The first is {made.skipped[0]}")
    if as_json:
        show_json([row._asdict() for row in made.rows])
        return
    rows = (
        [
            r.domain,
            r.method,
            f"{r.size:,}",
            f"{r.cer:.2%}",
            _shown(r.rer, ".1%"),
            _shown(r.error_ratio, ".2f"),
        ]
        for r in made.rows
    )
    show(table(("Domain", "Method", "Size", "CER", "Reduction", "Error ratio"), rows))
    show("", f"Wrote {made.results} and {made.report}.")


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


def _size(text: str) -> int:
    if text == "all":
        return 2**31
    if not text.isdecimal():
        raise BadParameter(
            f"{text!r} is no size. Write some like 200,800,all.", param_hint="--sizes"
        )
    return int(text)


def _shown(value: float | None, format: str) -> str:
    return "" if value is None else f"{value:{format}}"
