"""What the client commands share before they connect. It imports nothing that is slow to load."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

if TYPE_CHECKING:
    from app.cli.client import Client

# 1 is an error and 2 a mistake in the arguments.
REFUSED = 3

VERSION_HELP = "A version's id, short id or name, or an alias."
_WHERE, _FILE = "Where", "How to read the file"


class SearchMode(StrEnum):
    lattice = "lattice"
    rescore = "rescore"


class Priority(StrEnum):
    preferred = "preferred"
    general = "general"


Url = Annotated[
    str | None,
    Option(
        envvar="NAJIMI_URL",
        help="A server to work on, in place of the data folder.",
        rich_help_panel=_WHERE,
    ),
]
Key = Annotated[
    str | None, Option(envvar="NAJIMI_API_KEY", help="Its API key.", rich_help_panel=_WHERE)
]
AsJson = Annotated[bool, Option("--json", help="Print JSON, as the API gives it.")]
Mode = Annotated[SearchMode, Option(help="rescore only reorders the base's 100 best.")]
Encoding = Annotated[str | None, Option(help="Detected if left out.", rich_help_panel=_FILE)]
Format = Annotated[str | None, Option(help="Detected if left out.", rich_help_panel=_FILE)]
Columns = Annotated[
    str | None,
    Option(help="Those that hold text: names or numbers, with commas.", rich_help_panel=_FILE),
]
Redact = Annotated[
    bool, Option("--redact", help="Replace personal data before the files are stored.")
]
Model = Annotated[str, Argument(help=VERSION_HELP)]
ModelOption = Annotated[str, Option("--model", "-m", help=VERSION_HELP)]
Parent = Annotated[str, Option(help="The version or alias to start from.")]
NewName = Annotated[str | None, Option(help="A name for the new version.")]
AsUser = Annotated[str | None, Option(help="Add this user's words and learning.")]
AliasName = Annotated[str, Option("--alias", "-a", help="The alias to move.")]


@contextmanager
def connect(url: str | None, key: str | None, *, create: bool = True) -> Iterator["Client"]:
    """The server at `url`, or else the data folder. Only `create` leaves a new folder behind."""
    if url:
        from app.cli.client import remote

        opened = remote(url, key)
    else:
        from app.cli.local import local

        opened = local(create=create)
    with opened as client:
        yield client
