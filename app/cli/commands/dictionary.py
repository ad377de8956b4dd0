"""The commands that keep the team's dictionary, or one user's."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, BadParameter, Option, Typer

from app.cli.options import AsJson, Encoding, Format, Key, Priority, Url, connect
from najimi.errors import InputError

dictionary = Typer(help="Add, list, import and export dictionary entries.", no_args_is_help=True)

PAGE = 10_000
LISTED = ("id", "reading", "surface", "pos", "priority", "comment")

User = Annotated[
    str | None, Option("--user", "-u", help="Whose dictionary. By default the team's.")
]


@dictionary.command()
def add(
    reading: Annotated[str, Argument(help="In kana.")],
    word: Annotated[str, Argument(help="A verb or an adjective in its dictionary form.")],
    pos: Annotated[str, Option(help="Its part of speech, such as 人名 or 短縮よみ.")] = "名詞",
    comment: Annotated[str, Option(help="A note on it.")] = "",
    priority: Annotated[
        Priority, Option(help="general displaces no other word.")
    ] = Priority.preferred,
    user: User = None,
    as_json: AsJson = False,
    url: Url = None,
    key: Key = None,
) -> None:
    """Add a word. For the team's, say which everyday conversions it changed."""
    from app.cli.display import show, show_json

    new = {"reading": reading, "surface": word, "pos": pos, "comment": comment}
    with connect(url, key) as client:
        entry = client.send("POST", _route(user), json=new | {"priority": priority})
    if as_json:
        show_json(entry)
    else:
        show("{id}: {reading} is {surface} ({pos}, {priority}).".format_map(entry))
        if everyday := entry.get("everyday"):
            show(*_changes(everyday))
            if everyday["broken"]:
                show(f"To take it back: najimi dictionary delete {entry['id']}")


@dictionary.command("list")
def list_entries(
    prefix: Annotated[str | None, Argument(help="Only readings that start so.")] = None,
    user: User = None,
    as_json: AsJson = False,
    url: Url = None,
    key: Key = None,
) -> None:
    """List the entries, oldest first, with tabs between their fields."""
    from app.cli.display import show_json, show_line, tell

    with connect(url, key, create=False) as client:
        entries = list(client.every(_route(user), prefix=prefix, limit=PAGE))
    if as_json:
        show_json(entries)
    elif entries:
        show_line("\n".join("\t".join(entry[field] for field in LISTED) for entry in entries))
    else:
        tell("There are no such entries.")


@dictionary.command()
def delete(
    ids: Annotated[list[str], Argument(metavar="ID...", help="As `dictionary list` gives them.")],
    user: User = None,
    url: Url = None,
    key: Key = None,
) -> None:
    """Delete entries."""
    with connect(url, key, create=False) as client:
        for entry_id in ids:
            client.send("DELETE", _route(user, entry_id))


@dictionary.command("import")
def import_file(
    file: Annotated[Path, Argument(help="An input method's export, a CSV file or a workbook.")],
    priority: Annotated[
        Priority | None, Option(help="By default preferred, but general for SKK or a huge file.")
    ] = None,
    user: User = None,
    encoding: Encoding = None,
    format: Format = None,
    as_json: AsJson = False,
    url: Url = None,
    key: Key = None,
) -> None:
    """Add a file's entries, and say what that did to everyday conversions."""
    from app.cli.corpora import tell_skipped
    from app.cli.display import show, show_json

    options = {"priority": priority, "encoding": encoding, "format": format}
    with connect(url, key) as client:
        try:
            result = client.upload(_route(user, "import"), file, "POST", **options)
        except OSError as error:
            raise InputError(f"{file} cannot be read ({error.strerror}). Name a file.") from error
    if as_json:
        show_json(result)
        return
    show(
        "Added {imported:,} entries as {priority} ({format}, {encoding}). Already there: "
        "{duplicates:,}. Skipped: {skipped_count:,}.".format_map(result),
        *_changes(result["everyday"]),
        *result["notes"],
    )
    tell_skipped(result)


@dictionary.command()
def export(
    output: Annotated[
        Path | None, Option("--output", "-o", help="The file. By default, standard output.")
    ] = None,
    format: Annotated[str, Option(help="mozc, msime, atok, gboard, macos or skk.")] = "mozc",
    encoding: Annotated[str | None, Option(help="By default, the format's usual one.")] = None,
    partial: Annotated[
        bool, Option("--partial", help="Leave out what the format cannot hold.")
    ] = False,
    model: Annotated[
        str | None,
        Option(
            "--model", "-m", help="Write this version's own terms instead: a name, id or alias."
        ),
    ] = None,
    user: User = None,
    url: Url = None,
    key: Key = None,
) -> None:
    """Write the entries, or a version's own terms, as an input method's file."""
    from typer import echo

    from app.cli.client import RefusalError, route
    from app.cli.display import tell
    from app.cli.names import resolve

    if model and user is not None:
        raise BadParameter("A version's terms are no user's. Leave one out.", param_hint="--user")
    path, options = _route(user, "export"), {"format": format, "encoding": encoding}
    with connect(url, key, create=False) as client:
        if model:
            path = route("models", resolve(client, model), "dictionary")
        try:
            data = b"".join(client.download(path, **options))
        except RefusalError as error:
            if not (rejected := error.problem.get("rejected")):
                raise
            for entry in rejected:
                tell("Left out {reading} {surface}: {reason}".format_map(entry))
            if not partial:
                raise InputError(
                    f"The file cannot hold {len(rejected):,} of the entries, and was not written. "
                    "Choose another --format or --encoding, or add --partial."
                ) from error
            data = b"".join(client.download(path, **options, partial=True))
    if output is None:
        echo(data, nl=False)
        return
    try:
        output.write_bytes(data)
    except OSError as error:
        raise InputError(f"{output} cannot be written ({error.strerror}). Name another.") from error


def _changes(everyday: dict[str, Any]) -> list[str]:
    return [
        "{changed:,} of {sentences:,} everyday conversions changed.".format_map(everyday),
        *("  {old} → {new}".format_map(example) for example in everyday["examples"]),
    ]


def _route(user: str | None, *rest: str) -> str:
    from app.cli.client import route

    return route(*(() if user is None else ("users", user)), "dictionary", *rest)
