"""Corpora as commands name them: a file to upload, or the id of one that is there already."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from app.cli.client import Client, Json, RefusalError, route
from app.cli.display import tell
from najimi.errors import InputError, NajimiError

SKIPPED_SHOWN = 5
MAX_NAME = 200


@dataclass
class Corpora:
    client: Client
    encoding: str | None
    format: str | None
    uploaded: dict[str, str] = field(default_factory=dict)

    def id_of(self, source: str) -> str:
        path = Path(source)
        if source.startswith("cor_") and not path.exists():
            return source
        if source not in self.uploaded:
            self._upload(source)
        return self.uploaded[source]

    def _upload(self, source: str) -> None:
        name = "".join(filter(str.isprintable, Path(source).name))[:MAX_NAME] or None
        options = {"name": name, "encoding": self.encoding, "format": self.format}
        try:
            corpus = self.client.upload("/v1/corpora", Path(source), **options)
        except OSError as error:
            raise InputError(
                f"{source} cannot be read ({error.strerror}). Name a file, or a corpus's id."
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


@contextmanager
def uploading(client: Client, encoding: str | None, format: str | None) -> Iterator[Corpora]:
    """Afterwards, deletes each upload that no version has come to depend on."""
    corpora = Corpora(client, encoding, format)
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
    for skipped in corpus["skipped"][:SKIPPED_SHOWN]:
        tell(f"  Line {skipped['line']:,}: {skipped['reason']}")
