"""The commands for the roster: the names that no version may volunteer."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Typer

from app.cli.options import AsJson, Encoding, Key, Url, connect

roster = Typer(help="Keep a list of names that are always personal data.", no_args_is_help=True)


@roster.command("set")
def set_roster(
    file: Annotated[
        Path, Argument(exists=True, dir_okay=False, help="A name a line, or a CSV or Excel table.")
    ],
    encoding: Encoding = None,
    as_json: AsJson = False,
    url: Url = None,
    key: Key = None,
) -> None:
    """Replace the roster with the names in a file."""
    from app.cli.corpora import tell_skipped
    from app.cli.display import show, show_json

    with connect(url, key) as client:
        stored = client.upload("/v1/roster", file, "PUT", encoding=encoding)
    if as_json:
        show_json(stored)
    else:
        tell_skipped(stored)
        show(f"Names on the roster: {stored['names']:,}.")


@roster.command()
def clear(url: Url = None, key: Key = None) -> None:
    """Delete the roster."""
    from app.cli.display import show

    with connect(url, key, create=False) as client:
        client.send("DELETE", "/v1/roster")
    show("There is no roster now.")
