"""Whether a report's everyday figures agree with a count on real phrases that it never saw.

    python -m benchmarks.reports DATA_FOLDER [--only NAME ...]

Both sides count one population: short phrases that end in a word at risk, or go on after one, and
that the base gets right. The report generates them, and here they are cut from the development
text, outside the domain that was trained on.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import islice
from pathlib import Path

import najimi
from app.service.versions.alias_schemas import NEW_ALIAS_POLICY
from app.service.versions.gate import broken_limits
from benchmarks.common import domain_part, parser, show
from benchmarks.like_sounding import Count, at_risk_in, broken, outside
from benchmarks.short_input import to_correct
from najimi.adaptation.data import Data
from najimi.adaptation.registry import METHODS, adapt
from najimi.conversion.converter import Converter
from najimi.evaluation.comparison import Evaluation, System

LINES, HELD_OUT, CORRECTIONS = 800, 500, 26
DOMAIN, BOLD_DOMAIN = "news", "fiction"
BOLD = {"weight": 0.9, "scope": "everywhere"}
KINDS = "endings", "phrases"

Version = tuple[str, Converter, str | None]  # Its name, and the domain that it was trained on.


def base() -> Converter:
    return najimi.load()._converter


@cache
def mistakes(data: Path) -> list[tuple[str, str]]:
    nouns = [phrase for phrase in outside(data, None) if phrase.is_noun_particle_noun]
    return [phrase.bare[:2] for phrase in islice(to_correct(najimi.load(), nouns), CORRECTIONS)]


def corrected(pairs: list[tuple[str, str]]) -> Converter:
    return najimi.adapt(pairs, "correct").converter._converter


def trained(data: Path, domain: str, method: str, params: dict[str, object]) -> Converter:
    train = domain_part(data, domain, "train")[:LINES]
    if METHODS[method].needs == "readings":
        train = [replace(sentence, text=None) for sentence in train]
    given = Data(train, domain_part(data, domain, "heldout")[:HELD_OUT], [])
    return base().derive(adapt(method, base(), given, params).model)


def unscoped(version: Converter) -> Converter:
    layers = tuple(replace(layer, scope=None) for layer in version.model.layers)
    return version.derive(replace(version.model, layers=layers))


def versions(data: Path, name: str) -> Iterator[Version]:
    if name == "correct":
        yield name, corrected(mistakes(data)), None
    elif name == "everywhere":
        bold = trained(data, BOLD_DOMAIN, "interpolation", BOLD)
        yield f"interpolation at 0.9 on {BOLD_DOMAIN}, everywhere", bold, BOLD_DOMAIN
    else:
        yield name, (version := trained(data, DOMAIN, name, {})), DOMAIN
        if version.layers.are_scoped:
            yield f"{name}, everywhere", unscoped(version), DOMAIN


def row(data: Path, name: str, version: Converter, domain: str | None) -> list[str]:
    report = Evaluation(System("base", base()), System(name, version)).run([]).report
    parts = report.everyday.parts if report.everyday else []
    reported = {part.kind: (part.broken_sentences, part.right_sentences) for part in parts}
    real = at_risk_in(data, domain, base(), version)
    counted = {kind: broken(base(), version, real[kind]) for kind in KINDS}
    said = report.everyday.broken_share if report.everyday else 0
    found = max(map(share, counted.values()))
    rules = [reason.rule for reason in broken_limits(report, NEW_ALIAS_POLICY)]
    return [
        name,
        *(cell(side[kind]) for kind in KINDS for side in (reported, counted)),
        f"{said / found:.2f}" if found else "",
        "refused" if "max_broken" in rules else "passes",
    ]


def share(count: Count) -> float:
    return count[0] / max(count[1], 1)


def cell(count: Count) -> str:
    return f"{100 * share(count):.1f} ({count[0]}/{count[1]:,})"


def main() -> None:
    options, names = parser(__doc__), ["correct", "everywhere"]
    names += [name for name in METHODS if name not in (*names, "style")]
    options.add_argument("--only", nargs="+", choices=names, default=names)
    given = options.parse_args()
    every = (each for name in given.only for each in versions(given.data, name))
    sides = [f"{kind.title()} broken %, {side}" for kind in KINDS for side in ("report", "count")]
    header = ["Version", *sides, "`broken_share` / the higher count", "`max_broken`"]
    show(header, (row(given.data, *version) for version in every))


if __name__ == "__main__":
    main()
