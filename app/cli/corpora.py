"""Corpora as commands name them: files to upload, or the id of one that is there already."""

import hashlib
import json
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from app.cli.client import Client, Json, RefusalError, route
from app.cli.display import tell
from najimi.errors import InputError, NajimiError
from najimi.lm.arrayfile import digest_of
from najimi.text.containers import bundle, files_in
from najimi.text.coverage import FileReport

SKIPPED_SHOWN = 5
MAX_NAME = 200


@dataclass
class Corpora:
    client: Client
    encoding: str | None
    format: str | None
    columns: str | None = None
    redact: bool = False
    collection: str | None = None
    uploaded: dict[str, str] = field(default_factory=dict)

    def id_of(self, source: str) -> str:
        return self.ids_of([source])[0]

    def ids_of(self, sources: Sequence[str]) -> list[str]:
        """All the files and folders among them make one corpus, which comes first."""
        ids = [s for s in sources if s.startswith("cor_") and not Path(s).exists()]
        if not (paths := list(dict.fromkeys(s for s in sources if s not in ids))):
            return ids
        label = paths[0] if len(paths) == 1 else f"{paths[0]} and {len(paths) - 1:,} more"
        if label not in self.uploaded:
            self._upload(label, list(map(Path, paths)))
        return [self.uploaded[label], *ids]

    def _upload(self, source: str, paths: list[Path]) -> None:
        name = "".join(filter(str.isprintable, Path(source).name))[:MAX_NAME] or None
        options: Json = {"encoding": self.encoding, "format": self.format, "columns": self.columns}
        options["redact"] = self.redact or None  # An older server refuses it.
        try:
            with _as_one_file(paths, rereadable=bool(self.collection)) as file:
                options |= {"name": name, "collection": self.collection}
                corpus = (
                    self._added(file, options) if self.collection else self._sent(file, options)
                )
        except OSError as error:
            raise InputError(
                f"{error.filename or source} cannot be read ({error.strerror}). "
                "Name a file, a folder, or a corpus's id."
            ) from error
        except RefusalError as error:
            raise InputError(f"{source}: {error}") from error
        self.uploaded[source] = corpus["id"]
        if corpus["status"] == "processing":
            self.client.finish(corpus["job_id"])
            corpus = self.client.get(route("corpora", corpus["id"]))
        if corpus["status"] == "failed":
            raise InputError(f"{source}: {corpus['error']}")
        _describe(source, corpus)

    def _sent(self, file: Path, options: Json, idempotency_key: str | None = None) -> Json:
        return self.client.upload("/v1/corpora", file, idempotency_key=idempotency_key, **options)

    def _added(self, file: Path, options: Json) -> Json:
        """The same file joins a collection once, under any name, unless reading it failed."""
        unnamed = options | {"name": None}
        key = hashlib.sha256(json.dumps([digest_of(file), unnamed]).encode()).hexdigest()
        corpus = self._sent(file, unnamed, key)
        if corpus["status"] == "failed":
            self.client.send("DELETE", route("corpora", corpus["id"]))
            corpus = self._sent(file, unnamed, key)
        name = {"name": corpus["name"] or options["name"]}
        return self.client.send("PATCH", route("corpora", corpus["id"]), json=name)


@contextmanager
def uploading(
    client: Client,
    encoding: str | None,
    format: str | None,
    columns: str | None = None,
    redact: bool = False,
) -> Iterator[Corpora]:
    """Afterwards, deletes each upload that no version has come to depend on."""
    corpora = Corpora(client, encoding, format, columns, redact)
    try:
        yield corpora
    finally:
        for corpus_id in corpora.uploaded.values():
            with suppress(NajimiError):  # The API refuses to delete a corpus that is needed.
                client.send("DELETE", route("corpora", corpus_id))


def _describe(source: str, corpus: Json) -> None:
    tell(
        f"{source}: {corpus['sentences']:,} sentences ({corpus['format']}, {corpus['encoding']}), "
        f"{corpus['skipped_count']:,} lines skipped."
    )
    if columns := corpus.get("columns"):
        tell(f"  Text was read from the columns {', '.join(columns)}. --columns names others.")
    if counts := corpus.get("redacted"):
        tell(f"  Replaced, by kind: {', '.join(f'{kind} {n:,}' for kind, n in counts.items())}.")
    tell_skipped(corpus)
    for file in (FileReport(**each) for each in corpus.get("files", ())):
        if file.problem in ("dropped", "not_prose"):
            tell(f"  {file.name or source}: {file.warning}")


def tell_skipped(reply: Json) -> None:
    """The first few lines, and every file that was left out whole."""
    for index, skipped in enumerate(reply["skipped"]):
        if " was left out. " in skipped["reason"]:
            tell(f"  {skipped['reason']}")
        elif index < SKIPPED_SHOWN:
            tell(f"  Line {skipped['line']:,}: {skipped['reason']}")


@contextmanager
def _as_one_file(paths: list[Path], *, rereadable: bool) -> Iterator[Path]:
    """Several files become a zip, and so does a pipe if the result must be `rereadable`."""
    if len(paths) == 1 and (paths[0].is_file() if rereadable else not paths[0].is_dir()):
        yield paths[0]
        return
    with tempfile.TemporaryDirectory() as folder:
        bundle(_opened(paths), archive := Path(folder, "files.zip"))
        yield archive


def _opened(paths: list[Path]) -> Iterator[tuple[str, IO[bytes]]]:
    """A file that is named twice, as by itself and by its folder, is read once."""
    seen = set()
    for path in paths:
        for file in files_in(path).values() if path.is_dir() else [path]:
            if file.resolve() in seen:
                continue
            seen.add(file.resolve())
            try:
                # Folders above the one that was named are no business of the server's.
                yield file.relative_to(path.parent).as_posix(), file.open("rb")
            except OSError as error:
                if file == path:
                    raise
                tell(f"  {file} was left out. It cannot be read ({error.strerror}).")
