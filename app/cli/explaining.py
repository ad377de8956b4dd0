"""An explanation, laid out for a terminal."""

from rich.table import Table
from rich.text import Text

from app.cli.client import Json
from app.cli.display import show, table

PARTS = {
    "dictionary": "Dictionary",
    "trigram": "Trigram",
    "context_model": "Context",
    "second_pass": "Sentence",
    "version": "Version",
    "user": "User",
}


def show_explanation(explanation: Json) -> None:
    first, expected = explanation["candidates"][0], explanation["expected"]
    show(Text(explanation["summary"], "bold"), "", _heading(1, first), _words(first))
    if expected and expected["rank"] != 1:
        show("", _heading(expected["rank"], expected), _words(expected))
    if expected and expected["losses"]:
        rows = (
            _row(f"{loss['got']} over {loss['expected']}", loss["parts"])
            for loss in expected["losses"]
        )
        show("", table(("Lead of", *PARTS.values(), "Total"), rows))


def _heading(rank: int | None, candidate: Json) -> Text:
    place = f"{rank}." if rank else "Not among the first 100:"
    return Text(f"{place} {candidate['text']} ({candidate['score']:.1f})")


def _words(candidate: Json) -> Table:
    rows = ([*_row(w["surface"], w["parts"]), w["source"]] for w in candidate["words"])
    return table(("Word", *PARTS.values(), "Total", "From"), rows)


def _row(label: str, parts: dict[str, float]) -> list[str]:
    scores = *(parts.get(name, 0) for name in PARTS), sum(parts.values())
    return [label, *(f"{score:z6.1f}" for score in scores)]
