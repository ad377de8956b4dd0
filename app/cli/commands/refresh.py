"""The command for a nightly job: add text, train again, promote through the gate, clean up."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from app.cli.options import (
    REFUSED,
    AliasName,
    AsJson,
    Columns,
    Encoding,
    Format,
    Key,
    Redact,
    Url,
    connect,
)


def refresh(
    collection: Annotated[str, Argument(help="The collection. It is made if it is new.")],
    files: Annotated[list[str] | None, Argument(help="The new text: files or folders.")] = None,
    alias: AliasName = "default",
    keep: Annotated[int, Option(min=0, help="Keep the versions for this many rollbacks.")] = 5,
    keep_days: Annotated[
        int | None, Option(min=1, help="From now on, train only on the last so many days' text.")
    ] = None,
    method: Annotated[
        str, Option(help="auto keeps what is served, unless others do better.")
    ] = "auto",
    encoding: Encoding = None,
    format: Format = None,
    columns: Columns = None,
    redact: Redact = False,
    as_json: AsJson = False,
    url: Url = None,
    key: Key = None,
) -> None:
    """Add text to a collection, train on all of it, and serve the result if it is safe.

    The exit status is 0 if it is served, 3 if it is not, and 1 if something failed. After a
    failure or a kill, run the same command again: it goes on where it stopped.
    """
    from app.cli.client import route
    from app.cli.corpora import Corpora
    from app.cli.display import show_json
    from app.cli.refreshing import Refresh, show_outcome
    from najimi.text.containers import files_in

    with connect(url, key) as client:
        if keep_days:
            client.send("PUT", route("collections", collection), json={"keep_days": keep_days})
        # A day may bring no text.
        given = [each for each in files or () if not Path(each).is_dir() or files_in(Path(each))]
        added = Corpora(client, encoding, format, columns, redact, collection).ids_of(given)
        outcome = Refresh(client, collection, alias, method, added).run()
        cleaned = client.send(
            "POST", route("collections", collection, "clean"), json={"keep": keep}
        )
    if as_json:
        show_json(outcome._asdict() | {"deleted": cleaned})
    else:
        show_outcome(outcome, cleaned)
    raise Exit(0 if outcome.status == "served" else REFUSED)
