"""From the cells' outputs to a study's figures, and `results.csv`."""

import csv
from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations
from pathlib import Path
from typing import NamedTuple

import numpy as np

from najimi.evaluation.domains import DomainAnalysis
from najimi.evaluation.scores import Verdict, count_changes, fold
from najimi.evaluation.significance import rate_interval
from najimi.evaluation.spreadsheet import as_text
from najimi.studies.cells import Result
from najimi.studies.domains import Domain


class StudyRow(NamedTuple):
    """One method at one size on one domain. Rates are fractions, and intervals are of 95%."""

    domain: str
    method: str
    size: int
    cer: float
    rer: float | None
    error_ratio: float | None
    cer_low: float
    cer_high: float
    rer_low: float | None
    rer_high: float | None
    verdict: Verdict
    p_value: float
    base_cer: float
    fixed: int
    introduced: int
    test_sentences: int
    sentences_broken: float
    phrases_broken: float
    similarity: float
    diversity: float
    chosen: str


class Difference(NamedTuple):
    """How `method` does against `other`, on the same sentences."""

    domain: str
    size: int
    method: str
    other: str
    rer: float | None
    verdict: Verdict
    p_value: float


Results = Mapping[tuple[str, int], Result]  # By method and size.


def rows_of(
    domain: Domain, base: Result, results: Results, analysis: DomainAnalysis
) -> Iterator[StudyRow]:
    """`analysis` has the domains, and then the base."""
    at = [each.name for each in analysis.domains].index(domain.name)
    lengths = np.array([len(fold(sentence.text or "")) for sentence in domain.test])
    for (method, size), result in results.items():
        changes = count_changes(base.outputs, result.outputs, domain.test)
        parts = result.everyday.parts if result.everyday else []
        phrases = [part for part in parts if part.kind != "sentences"]
        point = result.chosen
        cer_low, cer_high = rate_interval(changes.new_errors, lengths)
        rer_low, rer_high = (None, None) if changes.rer is None else changes.interval
        yield StudyRow(
            domain=domain.name,
            method=method,
            size=size,
            cer=changes.cer,
            rer=changes.rer,
            error_ratio=changes.error_ratio,
            cer_low=cer_low,
            cer_high=cer_high,
            rer_low=rer_low,
            rer_high=rer_high,
            verdict=changes.verdict,
            p_value=changes.p_value,
            base_cer=changes.old_cer,
            fixed=changes.fixed,
            introduced=changes.introduced,
            test_sentences=len(domain.test),
            sentences_broken=sum(p.broken_share for p in parts if p.kind == "sentences"),
            phrases_broken=sum(p.broken_sentences for p in phrases)
            / max(sum(p.right_sentences for p in phrases), 1),
            similarity=analysis.similarity[at][-1],
            diversity=analysis.domains[at].self_entropy,
            chosen=f"{point.method} {point.parameter}={point.value:g}" if point else "",
        )


def differences_of(domain: Domain, results: Results) -> Iterator[Difference]:
    for (method, size), (other, other_size) in permutations(results, 2):
        if size == other_size:
            old, new = (results[each, size].outputs for each in (other, method))
            changes = count_changes(old, new, domain.test)
            yield Difference(
                domain.name, size, method, other, changes.rer, changes.verdict, changes.p_value
            )


def write_results(rows: Sequence[StudyRow], path: Path) -> None:
    """A figure that the text cannot give, such as a ratio with nothing fixed, is left empty."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(StudyRow._fields)
        for row in rows:
            values = row._replace(domain=as_text(row.domain))
            writer.writerow(f"{v:.6g}" if isinstance(v, float) else v for v in values)
