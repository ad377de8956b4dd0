"""The papers' table: every method on four domains at three sizes, in both modes.

    python -m benchmarks.adaptation DATA_FOLDER RESULTS_FOLDER [--plot docs/images/curves.png]

Each domain and size is one process, and writes one file of results. Those already in the folder
are not run again. Methods tune on `heldout`, and are scored on `test`. As in the papers, they
apply everywhere. Each is also judged on short input: phrases cut from `test`, and from general
text. With --only DOMAIN SIZE, one cell is run, and only its table of short input is shown.
"""

import json
import resource
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import adaptation_tables
from benchmarks.adaptation_tables import BOUNDED, COMPARED, SIZES, Results
from benchmarks.common import DOMAINS, domain_part, parser, readings
from benchmarks.like_sounding import general_phrases
from benchmarks.phrases import cut
from najimi.adaptation.data import Data, divide
from najimi.adaptation.registry import METHODS, adapt
from najimi.adaptation.training_context import TrainingContext
from najimi.conversion.base import base_converter
from najimi.conversion.converter import MAX_N_BEST, make_query
from najimi.conversion.model import Model
from najimi.evaluation.scores import count_changes
from najimi.progress import Progress
from najimi.text.sentence import Sentence

MAX_ERROR_RATIO = 0.3
SHORT_SENTENCES, SHORT_PHRASES = 1_000, 3_000
EVERYWHERE = {"scope": "everywhere"}


def outputs(models: dict[str, Model], test: list[Sentence]) -> Iterator[tuple[str, str, list[str]]]:
    """Each model's first candidates by mode. The base's 100 best are searched only once."""
    base = base_converter()
    converters = {name: base.derive(model) for name, model in models.items()}
    chosen: dict[str, list[str]] = {name: [] for name in models if name in COMPARED}
    for query in map(make_query, readings(test)):
        paths = base.ranker.best_paths(query, MAX_N_BEST)
        texts = paths.texts()
        for name, own in chosen.items():
            totals = converters[name].ranker.scored(query, paths).found["total"]
            own.append(texts[np.argmin(totals)])
    for name, converter in converters.items():
        yield name, "lattice", [converter.texts(reading)[0] for reading in readings(test)]
        if name in chosen:
            yield name, "rescore", chosen[name]


def run_cell(data: Path, domain: str, size: str) -> Results:
    base, (train, heldout, test) = (
        base_converter(),
        (domain_part(data, domain, part) for part in ("train", "heldout", "test")),
    )
    train = train[: SIZES[size]]
    parts = divide(Data(train, heldout, test))
    context = TrainingContext(base, parts, scope="everywhere")
    context.read_corpus(Progress())
    selector = context.selector
    models, results = {}, Results(figures={}, curves={}, chosen={})
    for name in [*COMPARED, *([BOUNDED] if size == "8,000" else [])]:
        method = METHODS["auto" if name == BOUNDED else name]
        selector.curve, selector.max_error_ratio = [], MAX_ERROR_RATIO if name == BOUNDED else None
        trial = method.run(context, method.params(**EVERYWHERE), Progress())
        models[name] = trial.model if trial else base.model
        results["curves"][name] = [(point.rer, point.error_ratio) for point in selector.curve]
        results["chosen"][name] = f"{trial.method} {trial.value:g}" if trial else "no change"
    results["megabytes"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
    del context
    if size == "8,000":
        kana = [replace(sentence, text=None) for sentence in train]
        models["unsupervised"] = adapt(
            "unsupervised", base, Data(kana, heldout, test), EVERYWHERE
        ).model
        models["compress"] = adapt("compress", base.derive(models["auto"]), Data([])).model
    before = [base.texts(reading)[0] for reading in readings(parts.test)]
    for name, mode, after in outputs(models, parts.test):
        results["figures"].setdefault(name, {})[mode] = figures(before, after, parts.test)
    own = [Sentence(p.reading, p.text) for p in cut(test[:SHORT_SENTENCES])[:SHORT_PHRASES]]
    for kind, phrases in (("short", own), ("short general", general_phrases(data))):
        before = [base.texts(reading)[0] for reading in readings(phrases)]
        for name, model in models.items():
            version = base.derive(model)
            after = [version.texts(reading)[0] for reading in readings(phrases)]
            results["figures"][name][kind] = figures(before, after, phrases)
    return results


def figures(before: list[str], after: list[str], test: list[Sentence]) -> dict[str, Any]:
    changes = count_changes(before, after, test)
    names = "old_cer", "cer", "rer", "error_ratio", "verdict", "broken_share"
    return {name: getattr(changes, name) for name in names} | {"sentences": len(test)}


def write_cell(data: Path, path: Path, domain: str, size: str) -> None:
    if not path.exists():
        path.write_text(json.dumps(run_cell(data, domain, size)))


def main() -> None:
    options = parser(__doc__)
    options.add_argument("results", type=Path)
    options.add_argument("--plot", type=Path)
    options.add_argument("--processes", type=int, default=2)
    options.add_argument("--only", nargs=2, metavar=("DOMAIN", "SIZE"))
    arguments = options.parse_args()
    arguments.results.mkdir(parents=True, exist_ok=True)
    files = {
        (d, s): arguments.results / f"{d}-{s}.json"
        for s in ("8,000", "800", "all")
        for d in DOMAINS
    }
    if arguments.only:
        if not (path := files.get(tuple(arguments.only))):
            options.error(f"--only takes one of {', '.join(DOMAINS)}, then {' or '.join(SIZES)}")
        write_cell(arguments.data, path, *arguments.only)
        adaptation_tables.show_short(" ".join(arguments.only), json.loads(path.read_text()))
        return
    with ProcessPoolExecutor(arguments.processes, max_tasks_per_child=1) as pool:
        for job in [pool.submit(write_cell, arguments.data, p, *cell) for cell, p in files.items()]:
            job.result()
    cells = {cell: json.loads(path.read_text()) for cell, path in files.items()}
    adaptation_tables.show_all(arguments.data, cells, arguments.plot)


if __name__ == "__main__":
    main()
