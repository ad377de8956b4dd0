"""Finds a version by what the console calls it (`static/ui/names.js`).

The API takes only ids and aliases, since a name may change and need not be unique.
"""

from collections.abc import Sequence
from http import HTTPStatus

from app.cli.client import Client, Json, RefusalError
from najimi.errors import InputError

ID_END = 6
STANDING_ALIASES = ("base", "default")


def resolve(client: Client, name: str) -> str:
    """The id or alias to send for `name`."""
    if name in STANDING_ALIASES:
        return name
    try:
        return choose(list(client.every("/v1/models")), name)
    except RefusalError as error:
        if error.problem["status"] != HTTPStatus.FORBIDDEN:
            raise
        return name  # A key that may not list versions can still use an id or an alias.


def choose(versions: Sequence[Json], name: str) -> str:
    """An alias stays one, to follow its moves. So does an unknown name, for the API to refuse."""
    if any(name == version["id"] or name in version["aliases"] for version in versions):
        return name
    ids: list[str] = [version["id"] for version in versions if _is_called(version, name)]
    if len(ids) > 1:
        raise InputError(
            f"{name!r} names {len(ids)} versions: {', '.join(ids)}. Give one of these ids."
        )
    return ids[0] if ids else name


def _is_called(version: Json, name: str) -> bool:
    """One without a name is shown as its method or its corpus, and the end of its id."""
    end, corpora = version["id"][-ID_END:], version.get("corpora", ())
    sources = version["method"], version.get("collection"), *(use.get("name") for use in corpora)
    return name in (version["name"], end, *(f"{source} {end}" for source in sources if source))
