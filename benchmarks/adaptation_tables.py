"""The tables and the plot of `benchmarks.adaptation`."""

from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.common import DOMAINS, domain_part, show
from najimi.conversion.base import base_converter
from najimi.evaluation.domains import analyse_domains

SIZES = {"800": 800, "8,000": 8_000, "all": None}
COMPARED = ("interpolation", "count_merge", "mdi", "boosting", "perceptron", "msr", "auto")
BOUNDED = "auto, max_error_ratio 0.3"

Results = dict[str, Any]
Cells = dict[tuple[str, str], Results]


def show_all(data: Path, cells: Cells, plot: Path | None) -> None:
    base = [cells[domain, "800"]["figures"]["auto"]["lattice"] for domain in DOMAINS]
    for mode in ("lattice", "rescore"):
        rows = [["base", "", *(f"{100 * own['old_cer']:.2f}" for own in base)]]
        for size in SIZES:
            for name in COMPARED:
                own = (cells[domain, size]["figures"][name][mode] for domain in DOMAINS)
                rows.append([name, size, *map(_cell, own)])
        show([f"Method ({mode})", "Lines", *DOMAINS], rows)
    for cell, results in cells.items():
        show_short(" ".join(cell), results)
    _show_others([cells[domain, "8,000"] for domain in DOMAINS])
    _show_entropy(data, [own["old_cer"] for own in base])
    memory = [[size, *(cells[d, size]["megabytes"] for d in DOMAINS)] for size in SIZES]
    show(["Peak MB, all methods in one process", *DOMAINS], memory)
    if plot:
        _plot(cells, plot)


def show_short(title: str, results: Results) -> None:
    rows = (
        [
            name,
            *(_cell(own[kind]) for kind in ("lattice", "short")),
            f"{100 * own['short general']['broken_share']:.1f}",
        ]
        for name, own in results["figures"].items()
    )
    show([title, "Sentences", "Short input", "General short input broken %"], rows)


def _cell(own: Results) -> str:
    ratio = "∞" if own["error_ratio"] is None else f"{own['error_ratio']:.2f}"
    mark = "" if own["verdict"] == "better" else " †" if own["verdict"] != "worse" else " ‡"
    return f"{100 * own['cer']:.2f} / {100 * own['rer']:.0f} / {ratio}{mark}"


def _show_others(cells: list[Results]) -> None:
    def each(name: str) -> list[Results]:
        return [cell["figures"][name]["lattice"] for cell in cells]

    shares = (
        a["rer"] / b["rer"] for a, b in zip(each("unsupervised"), each("count_merge"), strict=True)
    )
    losses = (a["cer"] - b["cer"] for a, b in zip(each("compress"), each("auto"), strict=True))
    rows = [
        ["What auto chose", *(cell["chosen"]["auto"].split()[0] for cell in cells)],
        [BOUNDED, *map(_cell, each(BOUNDED))],
        ["unsupervised", *map(_cell, each("unsupervised"))],
        ["Its share of count merging's gain", *(f"{share:.0%}" for share in shares)],
        ["auto with half its trigrams: points of CER", *(f"{100 * loss:+.2f}" for loss in losses)],
    ]
    show(["8,000 lines", *DOMAINS], rows)


def _show_entropy(data: Path, base_cers: list[float]) -> None:
    corpora = {domain: domain_part(data, domain, "train") for domain in DOMAINS}
    analysis = analyse_domains(corpora, {"base": base_converter().model.trigram})
    names = [domain.name for domain in analysis.domains]
    pairs = zip(names, analysis.cross_entropy, strict=True)
    show(["Cross entropy", *names], [[name, *(f"{h:.2f}" for h in row)] for name, row in pairs])
    distances = {
        "mean cross entropy with the base": [row[-1] for row in analysis.similarity[:-1]],
        "cross entropy under the whole base": [fit.cross_entropy for fit in analysis.fits],
    }
    print(f"\nSamples of {analysis.sample_words:,} words.")
    for name, values in distances.items():
        r = np.corrcoef(values, base_cers)[0, 1]
        print(f"The base's CER against the {name} ({np.round(values, 2)}): r = {r:.2f}")


def _plot(cells: Cells, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 3.2), layout="constrained")
    for axes, domain in zip(figure.subplots(1, len(DOMAINS)), DOMAINS, strict=True):
        for name in COMPARED[:-1]:
            points = np.array(cells[domain, "8,000"]["curves"][name], float)
            axes.plot(100 * points[:, 0], points[:, 1], marker="o", markersize=3, label=name)
        axes.set(title=domain, xlabel="Error reduction (%)", ylim=0)
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("Error ratio")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=6)
    figure.savefig(path, dpi=110)
