"""The commands for stored corpora: what they would teach, and whether that is worth it."""

from typing import Annotated

from typer import Argument, BadParameter, Option, Typer

from app.cli.options import AsJson, Columns, Encoding, Format, Key, Url, connect

corpora = Typer(help="Upload corpora, and check them before training.", no_args_is_help=True)

CorpusId = Annotated[str, Argument(help="A corpus's id.")]
Source = Annotated[str, Argument(help="A corpus's id, or a file or folder.")]


@corpora.command("list")
def list_corpora(
    collection: Annotated[str | None, Option(help="Only this collection's.")] = None,
    as_json: AsJson = False,
    url: Url = None,
    key: Key = None,
) -> None:
    """List the corpora, newest first."""
    from app.cli.display import show, show_json, table

    with connect(url, key, create=False) as client:
        found = list(client.every("/v1/corpora", collection=collection))
    rows = (
        [
            each["id"],
            each["name"] or "",
            f"{each['sentences']:,}",
            each["collection"] or "",
            "set aside" if each["set_aside"] else each["status"],
        ]
        for each in found
    )
    if as_json:
        show_json(found)
    else:
        show(table(("Corpus", "Name", "Sentences", "Collection", "Status"), rows))


@corpora.command()
def terms(
    source: Source,
    encoding: Encoding = None,
    format: Format = None,
    columns: Columns = None,
    as_json: AsJson = False,
    url: Url = None,
    key: Key = None,
) -> None:
    """Say whether a corpus is worth training on, and list its new terms, the doubtful first."""
    from contextlib import suppress

    from app.cli.client import RefusalError, route
    from app.cli.corpora import uploading
    from app.cli.display import show, show_json, table, tell

    with connect(url, key) as client, uploading(client, encoding, format, columns) as uploads:
        corpus_id = uploads.id_of(source)
        found = client.get(route("corpora", corpus_id, "terms"), limit=10_000)["items"]
        with suppress(RefusalError):  # Kana alone, or one sentence, cannot be measured.
            for advice in client.get("/v1/domains", corpus_id=corpus_id)["advice"]:
                tell(advice["text"])
    fields = "surface", "reading", "doubt", "count", "base", "example"
    if as_json:
        show_json(found)
    else:
        rows = ([str(term[field] or "") for field in fields] for term in found)
        show(table(("Term", "Reading", "Doubt", "Times", "The base writes", "Example"), rows))


@corpora.command()
def revise(
    source: Source,
    readings: Annotated[
        list[str], Argument(metavar="TERM=READING...", help="Such as 再校=さいこう.")
    ],
    encoding: Encoding = None,
    format: Format = None,
    columns: Columns = None,
    url: Url = None,
    key: Key = None,
) -> None:
    """Make a revision in which terms have these readings, and print its id to train on."""
    from app.cli.client import route
    from app.cli.corpora import uploading
    from app.cli.display import show

    pairs = [each.replace("＝", "=").partition("=") for each in readings]
    if unsplit := [term for term, equals, _ in pairs if not equals]:
        raise BadParameter(f"Write {unsplit[0]!r} as TERM=READING, like 再校=さいこう.")
    body = {"readings": [{"surface": term, "reading": reading} for term, _, reading in pairs]}
    with connect(url, key) as client, uploading(client, encoding, format, columns) as uploads:
        path = route("corpora", uploads.id_of(source), "revisions")
        show(client.send("POST", path, json=body)["id"])


@corpora.command()
def accept(corpus: CorpusId, url: Url = None, key: Key = None) -> None:
    """Let a corpus that was set aside be trained on with the rest of its collection."""
    from app.cli.client import route
    from app.cli.display import show

    with connect(url, key, create=False) as client:
        client.send("PATCH", route("corpora", corpus), json={"set_aside": False})
    show(f"The next job on its collection reads {corpus}.")
