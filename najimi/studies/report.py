"""A study as one page that needs no other file: the papers' views, and ours beyond them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from html import escape

import numpy as np

from najimi.studies.figures import Difference, StudyRow
from najimi.studies.plots import Axis, Point, legend, plot

MIN_TO_CORRELATE = 3
STYLE = """
body { max-width: 72rem; margin: 2rem auto; padding: 0 1rem; font: 15px/1.5 system-ui, sans-serif }
h2 { margin-top: 2.5rem }
.scroll { overflow-x: auto }
table { margin: 0.5rem 2rem 1rem 0; border-collapse: collapse; font-variant-numeric: tabular-nums }
caption { font-weight: 600; text-align: left }
th, td { padding: 0.25rem 0.9rem 0.25rem 0; border-top: 1px solid #ddd; text-align: left }
td { white-space: nowrap }
small { color: #555 }
.plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(17rem, 1fr)); gap: 0.5rem }
svg { width: 100%; font-size: 11px }
svg .title { font-size: 13px; font-weight: 600 }
svg .grid { stroke: #e4e4e4 }
.legend span { display: inline-block; margin-right: 1rem }
"""

Rows = Sequence[StudyRow]
_REDUCTION = Axis("Error reduction (%)")


def report(rows: Rows, differences: Sequence[Difference], settings: str) -> str:
    body = "\n".join(_sections(rows, differences))
    return (
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>A study of adaptation methods</title>\n<style>{STYLE}</style>\n"
        f"<h1>A study of adaptation methods</h1>\n<p>{escape(settings)}</p>\n{body}\n</html>\n"
    )


def _sections(rows: Rows, differences: Sequence[Difference]) -> Iterator[str]:
    yield _heading(
        "Errors",
        "The character error rate (CER) on the test sentences, and its reduction from the base's, "
        "each with its 95% bootstrap interval. A reduction in bold is significant.",
    )
    yield _by_domain(rows, _rate, "CER %", with_base=True)
    yield _by_domain(rows, _reduction, "Error reduction %")
    yield _heading(
        "Between methods",
        "The row's error reduction against the column's output, in percent. One in bold is "
        "significant by the paired bootstrap. p is McNemar's, on whole sentences.",
    )
    yield from _pairs(differences)
    yield _heading("Learning curves", "Each bar is a 95% interval.")
    yield _plots(rows, Axis("Training sentences", is_log=True), lambda row: row.size)
    yield _heading(
        "Error ratio against reduction",
        "The error ratio is the errors introduced for each one fixed, so up and left is better. "
        "Each line joins one method's sizes.",
    )
    yield _plots(rows, Axis("Error ratio"), lambda row: row.error_ratio)
    yield _heading(
        "Similarity and diversity",
        "Similarity is the mean cross entropy between the domain and the base, so lower is more "
        "alike. Diversity is the domain's entropy under a model of itself. Both are in bits.",
    )
    yield from _against_domains(rows)
    yield _heading(
        "Everyday text broken",
        "Of the everyday text that the base converts rightly, the share that becomes wrong. The "
        "phrases are aimed at words that sound like those which the version promotes.",
    )
    yield _by_domain(
        rows,
        lambda row: f"{100 * row.sentences_broken:.1f} / {100 * row.phrases_broken:.1f}",
        "Sentences % / short phrases %",
    )


def _heading(title: str, explanation: str) -> str:
    return f"<h2>{title}</h2>\n<p>{explanation}</p>"


def _table(caption: str, headings: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    """The cells are markup."""
    head = "".join(f"<th>{escape(heading)}</th>" for heading in headings)
    body = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
    table = f"<table><caption>{escape(caption)}</caption><tr>{head}</tr>{body}</table>"
    return f'<div class="scroll">{table}</div>'


def _by_domain(
    rows: Rows, cell: Callable[[StudyRow], str], caption: str, with_base: bool = False
) -> str:
    bases = {row.domain: f"{100 * row.base_cer:.2f}" for row in rows}
    cells = {(row.size, row.method, row.domain): cell(row) for row in rows}
    lines = sorted(dict.fromkeys((row.size, row.method) for row in rows), key=lambda key: key[0])
    body = [
        [method, f"{size:,}", *(cells.get((size, method, domain), "") for domain in bases)]
        for size, method in lines
    ]
    first = [["base", "", *bases.values()]] if with_base else []
    return _table(caption, ["Method", "Sentences", *bases], [*first, *body])


def _rate(row: StudyRow) -> str:
    return f"{100 * row.cer:.2f} <small>{100 * row.cer_low:.2f} to {100 * row.cer_high:.2f}</small>"


def _reduction(row: StudyRow) -> str:
    if row.rer_low is None or row.rer_high is None:
        return "—"
    interval = f"{100 * row.rer_low:.1f} to {100 * row.rer_high:.1f}"
    return f"{_signed(row)} <small>{interval}</small>"


def _signed(figures: StudyRow | Difference) -> str:
    text = "—" if figures.rer is None else f"{100 * figures.rer:.1f}"
    return f"<b>{text}</b>" if figures.verdict in ("better", "worse") else text


def _pairs(differences: Sequence[Difference]) -> Iterator[str]:
    if not differences:
        yield "<p>There is only one method.</p>"
    methods = list(dict.fromkeys(each.method for each in differences))
    cells = {
        each[:4]: f"{_signed(each)} <small>p {each.p_value:.2g}</small>" for each in differences
    }
    for domain, size in dict.fromkeys(each[:2] for each in differences):
        body = (
            [m, *(cells.get((domain, size, m, other), "") for other in methods)] for m in methods
        )
        summary = f"<summary>{escape(domain)}, {size:,} sentences</summary>"
        yield f"<details>{summary}{_table('', ['Method', *methods], body)}</details>"


def _series(rows: Rows, x: Callable[[StudyRow], float | None]) -> dict[str, list[Point]]:
    series: dict[str, list[Point]] = {row.method: [] for row in rows}
    for row in rows:
        if (across := x(row)) is not None and row.rer is not None:
            label = f"{row.method} on {row.size:,} sentences of {row.domain}: {row.rer:.1%}"
            interval = 100 * (row.rer_low or 0), 100 * (row.rer_high or 0)
            series[row.method].append(Point(across, 100 * row.rer, label, interval))
    return series


def _plots(rows: Rows, axis: Axis, x: Callable[[StudyRow], float | None]) -> str:
    drawn = (
        plot(domain, axis, _REDUCTION, _series([row for row in rows if row.domain == domain], x))
        for domain in dict.fromkeys(row.domain for row in rows)
    )
    return _with_legend(rows, drawn)


def _with_legend(rows: Rows, plots: Iterable[str]) -> str:
    methods = list(dict.fromkeys(row.method for row in rows))
    return f'<div class="plots">{"".join(plots)}</div>{legend(methods)}'


def _against_domains(rows: Rows) -> Iterator[str]:
    """Each domain at its size that is nearest to the smallest domain's largest."""
    sizes = {row.domain: [each.size for each in rows if each.domain == row.domain] for row in rows}
    common = min(map(max, sizes.values()))
    shown = [r for r in rows if r.size == min(sizes[r.domain], key=lambda n: abs(n - common))]
    measures: dict[str, Callable[[StudyRow], float]] = {
        "Similarity": lambda row: row.similarity,
        "Diversity": lambda row: row.diversity,
    }
    drawn = (
        plot(
            name, Axis("Bits a word", from_zero=False), _REDUCTION, _series(shown, x), joined=False
        )
        for name, x in measures.items()
    )
    yield _with_legend(rows, drawn)
    by_domain = {row.domain: [each for each in shown if each.domain == row.domain] for row in shown}
    figures = np.array(
        [
            [
                own[0].similarity,
                own[0].diversity,
                100 * own[0].base_cer,
                100 * np.mean([row.rer or 0 for row in own]),
            ]
            for own in by_domain.values()
        ]
    )
    body = [
        [escape(domain), f"{own[0].size:,}", *(f"{value:.2f}" for value in values)]
        for (domain, own), values in zip(by_domain.items(), figures, strict=True)
    ]
    if len(figures) >= MIN_TO_CORRELATE and figures.std(axis=0).all():
        r = np.corrcoef(figures.T)
        for name, at in (("Correlation with the base's CER", 2), ("With the reduction", 3)):
            body.append([name, "", f"{r[at, 0]:.2f}", f"{r[at, 1]:.2f}", "", ""])
    headings = ["Domain", "Sentences", *measures, "The base's CER %", "Mean reduction %"]
    yield _table("", headings, body)
