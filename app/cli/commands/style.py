"""The commands for a house style."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option, Typer

from app.cli.options import (
    AsJson,
    Encoding,
    Key,
    ModelOption,
    NewName,
    Parent,
    Url,
    connect,
)

if TYPE_CHECKING:
    from app.cli.client import Client, Json

style = Typer(help="Say which spellings your team wants.", no_args_is_help=True)

File = Annotated[
    Path,
    Argument(
        exists=True, dir_okay=False, help="A 誤,正 table (CSV or Excel), prh's YAML, or JSON."
    ),
]
Output = Annotated[
    Path | None, Option("--output", "-o", help="Write it to a new .csv, .yml or .json file.")
]


@style.command("set")
def set_style(
    file: File,
    parent: Parent = "default",
    name: NewName = None,
    encoding: Encoding = None,
    as_json: AsJson = False,
    url: Url = None,
    key: Key = None,
) -> None:
    """Make a version that writes in this style, in place of its parent's. No alias moves."""
    from app.cli.names import resolve
    from app.cli.training import finish, show_version

    with connect(url, key) as client:
        body = {"method": "style", "params": {"style": _read(client, file, encoding)}, "name": name}
        job = client.send("POST", "/v1/jobs", json=body | {"parent": resolve(client, parent)})
        show_version(client, finish(client, job), as_json=as_json)


@style.command()
def show(
    model: ModelOption = "default", output: Output = None, url: Url = None, key: Key = None
) -> None:
    """Print a version's style as JSON, or export it."""
    from app.cli.client import route
    from app.cli.display import show_json
    from app.cli.names import resolve

    with connect(url, key, create=False) as client:
        found = client.get(route("models", resolve(client, model), "style"))
    _write(found, output) if output else show_json(found)


@style.command()
def preview(
    file: File,
    texts: Annotated[list[str], Argument(help="Written text, or kana to convert.")],
    model: ModelOption = "default",
    encoding: Encoding = None,
    url: Url = None,
    key: Key = None,
) -> None:
    """Print each text as this style would have it."""
    from app.cli.display import show
    from app.cli.names import resolve

    with connect(url, key, create=False) as client:
        body = {"style": _read(client, file, encoding), "texts": texts}
        reply = client.send(
            "POST", "/v1/styles/preview", json=body | {"model": resolve(client, model)}
        )
    show(*(result["after"] for result in reply["results"]))


@style.command()
def infer(
    files: Annotated[list[str], Argument(help="Your text: files, folders or a corpus's id.")],
    model: ModelOption = "default",
    output: Output = None,
    encoding: Encoding = None,
    as_json: AsJson = False,
    url: Url = None,
    key: Key = None,
) -> None:
    """Propose the rules that your text follows. --output saves them, to edit and then set."""
    from app.cli.client import route
    from app.cli.corpora import uploading
    from app.cli.display import show, show_json
    from app.cli.names import resolve

    with connect(url, key) as client, uploading(client, encoding, None) as corpora:
        against = resolve(client, model)
        paths = [route("corpora", each, "style") for each in corpora.ids_of(files)]
        items = [item for path in paths for item in client.get(path, model=against)["items"]]
    if as_json:
        show_json({"items": items})
    else:
        show(
            *(
                list(map(_described, items))
                or ["The text follows no rule clearly. Give more of it."]
            )
        )
    if output:
        settings = {name: value for item in items for name, value in item["style"].items()}
        spellings = [each for item in items for each in item["style"].get("spellings", ())]
        _write(settings | {"spellings": spellings}, output)


def _described(proposal: "Json") -> str:
    [(name, value)] = proposal["style"].items()
    rule = "{avoid} → {write}".format(**value[0]) if name == "spellings" else f"{name}: {value}"
    return f"{rule}  ({', '.join(f'{way} {n:,}' for way, n in proposal['counts'].items())})"


def _read(client: "Client", file: Path, encoding: str | None) -> "Json":
    from app.cli.display import tell

    reply = client.upload("/v1/styles/import", file, encoding=encoding)
    for each in reply["unapplied"]:
        tell(f"{file}, line {each['line']:,}: {each['rule']} is not applied. {each['reason']}")
    return dict(reply["style"])


def _write(fields: "Json", path: Path) -> None:
    from najimi.adaptation.style.files import format_of, write_style
    from najimi.errors import InputError
    from najimi.text.style import Style

    content = write_style(Style.of(fields), format_of(path))
    try:
        with path.open("xb") as file:
            file.write(content)
    except OSError as error:
        raise InputError(
            f"{path} cannot be written ({error.strerror}). Name a new file in a folder that exists."
        ) from error
