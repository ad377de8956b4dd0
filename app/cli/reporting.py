"""A report and the gate's reasons, laid out for a terminal."""

from collections.abc import Iterator, Sequence

from rich.console import RenderableType
from rich.text import Text

from app.cli.client import Json
from app.cli.display import show, table

EXAMPLES = 3
DISPLACED = 5
MISSING = "-"

_VERDICT_STYLES = {"better": "bold green", "worse": "bold red"}
_EVERYDAY = {
    "sentences": "sentences",
    "phrases": "phrases that hold a like-sounding word",
    "endings": "phrases that end in one",
    None: "as an earlier release measured it, with no short input",
}


def show_report(report: Json) -> None:
    show(*_report(report))


def show_judgement(gate: Json, *, overridden: bool = False) -> None:
    show(*_summary(gate["report"]), *_everyday(gate["report"]), "")
    if reasons := gate["reasons"]:
        show_reasons("Overridden:" if overridden else "The gate refuses:", reasons)
        show(*_examples("For example:", reasons[0]["examples"]))


def show_reasons(heading: str, reasons: Sequence[Json]) -> None:
    show(Text(heading, "bold red"))
    for reason in reasons:
        show(f"- {reason['detail']}")


def _summary(report: Json) -> Iterator[RenderableType]:
    style = "bold yellow" if report.get("mixed") else _VERDICT_STYLES.get(report["verdict"], "bold")
    yield Text(report["summary"], style)
    for warning in report["warnings"]:
        yield Text(f"Warning: {warning}", "yellow")


def _everyday(report: Json) -> Iterator[RenderableType]:
    if everyday := report.get("everyday"):
        rows = [
            (
                _EVERYDAY[part.get("kind")],
                *(f"{part[count]:,}" for count in ("right_sentences", "broken_sentences")),
                f"{part['broken_share']:.1%}",
            )
            for part in everyday.get("parts") or [everyday]
        ]
        yield ""
        yield table(("Everyday text", "Were right", "Broken", "Share"), rows)
        if meant := sum(part.get("by_lone_words", 0) for part in everyday.get("parts", [])):
            yield f"{meant:,} of these come from correcting a word alone, which the gate allows."
    if displaced := report.get("displaced", []):
        yield ""
        yield Text("Displaced words", "bold")
    for word in displaced[:DISPLACED]:
        where = word["examples"][0]["old"]
        place = "typed alone" if where == word["old"] else f"in {where}"
        yield f"  {word['new']} now beats {word['old']} {place}"
    if len(displaced) > DISPLACED:
        yield Text(f"  --json lists {len(displaced) - DISPLACED} more such words.", "dim")


def _report(report: Json) -> Iterator[RenderableType]:
    yield from _summary(report)
    rows = [("test", report), *((f"guard: {guard['name']}", guard) for guard in report["guards"])]
    headings = "", "Sentences", "Old CER", "New CER", "Reduction (95%)", "Fixed", "Introduced"
    yield ""
    yield table(headings, [(name, *_figures(figures)) for name, figures in rows])
    yield from _everyday(report)
    for kind in ("broken", "fixed"):
        examples = [example for example in report["examples"] if example["kind"] == kind]
        yield from _examples(f"Sentences {kind}: {report[f'{kind}_sentences']}", examples)
    if report["notes"]:
        yield ""
        yield from (Text(note, "dim") for note in report["notes"])


def _figures(figures: Json) -> list[str]:
    reduction = _number(figures["rer"], ".1%")
    if interval := figures["rer_interval"]:
        reduction += f" ({interval[0]:.0%} to {interval[1]:.0%})"
    return [
        _number(figures["sentences"], ","),
        *(_number(figures[side]["cer"], ".2%") for side in ("old", "new")),
        reduction,
        *(_number(figures[count], ",") for count in ("fixed", "introduced")),
    ]


def _number(value: float | None, layout: str) -> str:
    return MISSING if value is None else format(value, layout)


def _examples(title: str, examples: Sequence[Json]) -> Iterator[RenderableType]:
    if examples:
        yield ""
        yield Text(title, "bold")
    for example in examples[:EXAMPLES]:
        for side in ("old", "new"):
            text = Text(example[side])
            for start, end in example[f"{side}_spans"]:
                text.stylize("bold underline", start, end)
            yield Text.assemble((f"  {side}  ", "dim"), text)
