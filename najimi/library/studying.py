"""`najimi.study`: the methods compared on your own domains, as the papers compare them."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import najimi
from najimi.adaptation.data import Data
from najimi.adaptation.registry import METHODS, validated
from najimi.conversion.base import base_converter
from najimi.conversion.options import Mode, Options
from najimi.errors import InputError
from najimi.evaluation.domains import MAX_DOMAINS, analyse_domains
from najimi.library.sources import Source, read_source
from najimi.progress import Listener, Progress
from najimi.studies.cells import BASE, Cell
from najimi.studies.domains import Domain, domain_of
from najimi.studies.figures import Difference, StudyRow, differences_of, rows_of, write_results
from najimi.studies.report import report
from najimi.studies.running import run_cells, stored

PAPERS_METHODS = ("interpolation", "count_merge", "mdi", "boosting", "perceptron", "msr")
SIZES = (200, 800, 3_200)
PARTS = ("train", "heldout", "test")

Place = str | os.PathLike[str]


@dataclass(frozen=True)
class Study:
    """`skipped` has each line or file that gave no sentence, with the reason."""

    rows: list[StudyRow]
    differences: list[Difference]
    results: Path
    report: Path
    skipped: list[str]


def study(
    domains: Place | Iterable[Place] | Mapping[str, Source],
    output: Place,
    *,
    methods: Sequence[str] = PAPERS_METHODS,
    sizes: Sequence[int] = SIZES,
    seed: int = 0,
    as_papers: bool = False,
    mode: Mode = "lattice",
    processes: int | None = None,
    progress: Listener | None = None,
) -> Study:
    """Run each method at each size on each domain, and write `results.csv` and `report.html`.

    A domain is a folder with `train.tsv`, `heldout.tsv` and `test.tsv`, or any corpus, which is
    then divided. A mapping gives the domains their names. `as_papers` adapts the trigram alone,
    everywhere, with no context model and no second pass.

    What a study has finished stays in `output`, and is not run again.
    """
    methods, skipped = list(dict.fromkeys(methods)), list[str]()
    _check(methods, sizes, seed, mode)
    reading, running, writing = Progress(progress).split(2, 96, 2)
    named = reading.over(list(_named(domains).items()), "Reading the domains")
    read = [domain_of(name, _data(name, source, skipped), seed) for name, source in named]
    base = base_converter()
    base.warm_up()  # Or each process would compile the kernels for itself.
    folder = Path(output).expanduser()
    try:
        (runs := folder / "runs").mkdir(parents=True, exist_ok=True)
        settings = {
            "seed": seed,
            "as_papers": as_papers,
            "mode": mode,
            "release": najimi.__version__,
        }
        grids = {each.name: _grid(each, methods, sizes, runs, settings) for each in read}
        labels = {
            cell: f"{method} on {size:,} sentences of {name}" if size else f"the base on {name}"
            for name, grid in grids.items()
            for (method, size), cell in grid.items()
        }
        done = run_cells(labels, runs, processes or _cores(), running)
        writing(0, "Writing the report")
        analysis = analyse_domains({d.name: d.train for d in read}, {BASE: base.model.trigram})
        rows, differences = list[StudyRow](), list[Difference]()
        for domain in read:
            results = {key: done[cell] for key, cell in grids[domain.name].items()}
            rows += rows_of(domain, results.pop((BASE, 0)), results, analysis)
            differences += differences_of(domain, results)
        made = Study(rows, differences, folder / "results.csv", folder / "report.html", skipped)
        write_results(rows, made.results)
        page = report(rows, differences, _described(seed, as_papers, mode))
        made.report.write_text(page, encoding="utf-8")
    except OSError as error:
        raise InputError(
            f"{folder} cannot be written ({error.strerror}). Name a folder that can, and has room."
        ) from error
    writing(1, "Done")
    return made


def _check(methods: Sequence[str], sizes: Sequence[int], seed: int, mode: Mode) -> None:
    learning = [name for name, method in METHODS.items() if method.needs != "nothing"]
    if not methods or (set(methods) - set(learning)):
        raise InputError(
            f"A study cannot compare {', '.join(methods) or 'no methods'}. "
            f"Choose from {', '.join(learning)}."
        )
    if not sizes or not all(isinstance(size, int) and size > 0 for size in sizes):
        raise InputError("Each size is a number of sentences. Give some such as 200 and 800.")
    Options(mode=mode).check()
    validated(METHODS[methods[0]], {"seed": seed})


def _named(domains: Place | Iterable[Place] | Mapping[str, Source]) -> Mapping[str, Source]:
    named: dict[str, Source]
    if isinstance(domains, Mapping):
        named = {str(name): source for name, source in domains.items()}
    else:
        paths = [domains] if isinstance(domains, str | os.PathLike) else list(domains)
        names = [Path(path).resolve().name.partition(".")[0] for path in paths]
        are_distinct = all(names) and len(set(names)) == len(names)
        named = dict(zip(names if are_distinct else list(map(str, paths)), paths, strict=True))
    if not 0 < len(named) < MAX_DOMAINS:
        raise InputError(f"A study takes 1 to {MAX_DOMAINS - 1} domains. Give that many.")
    return named


def _data(name: str, source: Source, skipped: list[str]) -> Data:
    folder = Path(source).expanduser() if isinstance(source, str | os.PathLike) else None
    files = [sorted(folder.glob(f"{part}.*")) if folder else [] for part in PARTS]
    if not files[0] or not any(files[1:]):
        return Data(read_source(source, f"domain {name}", skipped))
    train, heldout, test = (
        read_source(own, f"{part} part of {name}", skipped) if own else None
        for part, own in zip(PARTS, files, strict=True)
    )
    return Data(train or [], heldout, test)


def _grid(
    domain: Domain,
    methods: Sequence[str],
    sizes: Sequence[int],
    runs: Path,
    settings: Mapping[str, object],
) -> dict[tuple[str, int], Cell]:
    shared = {part: stored(getattr(domain, part), runs) for part in PARTS} | dict(settings)
    keys = [(BASE, 0), *((method, size) for size in domain.sizes(sizes) for method in methods)]
    return {(m, n): Cell.model_validate(shared | {"method": m, "size": n}) for m, n in keys}


def _cores() -> int:
    """Those that this process may use, where the system says."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _described(seed: int, as_papers: bool, mode: Mode) -> str:
    how = (
        "As in the papers, each method adapts the trigram alone, for all input."
        if as_papers
        else "Each version is as Najimi serves it: with its scope, context model and second pass."
    )
    where = "reorders the base's 100 best" if mode == "rescore" else "searches the whole lattice"
    return (
        f"Najimi {najimi.__version__}, seed {seed}. {how} It {where}. Settings are tuned on the "
        "held-out part, and every figure is from the test part."
    )
