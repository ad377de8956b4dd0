"""The commands that list and remove an alias's pins."""

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option, Typer

from app.cli.options import AsJson, Key, Url, connect
from najimi.errors import InputError

if TYPE_CHECKING:
    from app.cli.client import Json

pins = Typer(help="List and remove the conversions that an alias pins.", no_args_is_help=True)

Alias = Annotated[str, Option("--alias", "-a", help="The alias whose pins they are.")]


@pins.command("list")
def list_pins(
    alias: Alias = "default", as_json: AsJson = False, url: Url = None, key: Key = None
) -> None:
    """List the pins, oldest first."""
    from app.cli.client import route
    from app.cli.display import show, show_json, table

    with connect(url, key, create=False) as client:
        found = list(client.every(route("aliases", alias, "pins")))
    if as_json:
        show_json(found)
    elif found:
        rows = [[pin[field] for field in ("id", "reading", "text", "context")] for pin in found]
        show(table(("Pin", "Reading", "Text", "After"), rows))
    else:
        show(f"{alias} has no pins.")


@pins.command()
def remove(
    names: Annotated[list[str], Argument(metavar="PIN...", help="Each one's id or its reading.")],
    alias: Alias = "default",
    as_json: AsJson = False,
    url: Url = None,
    key: Key = None,
) -> None:
    """Stop asking these conversions of later versions. The served one converts as before."""
    from app.cli.client import route
    from app.cli.display import show, show_json

    with connect(url, key, create=False) as client:
        every = list(client.every(route("aliases", alias, "pins")))
        chosen = {pin["id"]: pin for pin in (_named(name, every, alias) for name in names)}
        for pin_id in chosen:
            client.send("DELETE", route("aliases", alias, "pins", pin_id))
    if as_json:
        show_json(list(chosen.values()))
    else:
        show(*(f"{alias} no longer pins {p['reading']} → {p['text']}." for p in chosen.values()))


def _named(name: str, every: list["Json"], alias: str) -> "Json":
    from najimi.text.kana import normalise_reading

    reading = normalise_reading(name)
    found = {
        pin["id"]: pin
        for pin in every
        if pin["id"] == name or normalise_reading(pin["reading"]) == reading
    }
    if not found:
        raise InputError(f"{alias} has no pin {name}. See: najimi pins list --alias {alias}")
    if len(found) > 1:
        raise InputError(f"{len(found)} pins are read {name}. Give an id: {', '.join(found)}.")
    return next(iter(found.values()))
