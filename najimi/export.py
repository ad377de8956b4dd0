"""A version as one checked file, which a server and the library both read and write.

An export is a zip. Its `manifest.json` describes the version and gives the SHA-256 of each other
member: the two model files, and the report, test sentences and fingerprints if it has them.
"""

import errno
import shutil
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence, Set
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BaseModel, Field, TypeAdapter

from najimi.conversion.dictionary.system import system_dictionary
from najimi.conversion.model import Model, ModelFiles
from najimi.errors import DamagedFileError, InputError
from najimi.evaluation import records
from najimi.evaluation.report import Comparison
from najimi.lm.arrayfile import digest_of
from najimi.text.limits import too_large
from najimi.text.sentence import Sentence

FORMAT_VERSION = 1
MANIFEST = "manifest.json"
MAX_MANIFEST_BYTES = 1 << 20
MAX_TEST_SENTENCES = 1_000_000
MAX_NAME, MAX_NOTES = 200, 10_000

# PostgreSQL cannot store a NUL.
Name = Annotated[str, Field(min_length=1, max_length=MAX_NAME, pattern=r"^[^\x00-\x1f]*$")]
Notes = Annotated[str, Field(max_length=MAX_NOTES, pattern=r"^[^\x00]*$")]
Digest = Annotated[str, Field(pattern="^[0-9a-f]{64}$")]
Member = Literal["trigram", "parameters", "report", "test", "seen"]

_UNREADABLE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError),
    *(LookupError, ValueError, TypeError, DamagedFileError),
)


class Manifest(BaseModel):
    format: Literal["najimi-version"] = "najimi-version"
    format_version: int = FORMAT_VERSION
    id: Name
    name: Name | None
    notes: Notes
    parent: Name | None
    parent_is_base: bool = False  # A base has another id in each deployment.
    packaged_base: Name | None
    method: Name
    params: dict[str, Any]
    changed: bool
    members: dict[Member, Digest] = Field(default_factory=dict)


@dataclass(frozen=True)
class Evidence:
    """What is kept beside a model so that it can be evaluated later."""

    comparison: Comparison | None = None
    test: Sequence[Sentence] = ()
    seen: Set[int] = frozenset()

    def save(self, folder: Path) -> dict[Member, Path]:
        paths: dict[Member, Path] = {}
        if self.comparison:
            paths["report"] = records.write_comparison(folder / "report", self.comparison)
        if self.test:
            paths["test"] = records.write_sentences(folder / "test", self.test)
        if self.seen:
            paths["seen"] = records.write_fingerprints(folder / "seen", self.seen)
        return paths

    @classmethod
    def read(cls, paths: Mapping[Member, Path]) -> "Evidence":
        """Checks the type of every value."""
        comparison, test, seen = None, [], set()
        if path := paths.get("report"):
            comparison = Comparison(records.read_report(path), list(records.read_differences(path)))
        if path := paths.get("test"):
            sentences = TypeAdapter(list[Sentence])
            found = list(records.read_sentences(path, stop=MAX_TEST_SENTENCES))
            test = sentences.validate_json(sentences.dump_json(found, warnings="error"))
        if path := paths.get("seen"):
            seen = TypeAdapter(set[int]).validate_python(
                records.read_fingerprints(path), strict=True
            )
        return cls(comparison, test, seen)


class Export(NamedTuple):
    """An unpacked export. Each member is a file named by its hash."""

    manifest: Manifest
    paths: dict[Member, Path]
    evidence: Evidence

    @property
    def files(self) -> ModelFiles:
        return ModelFiles(self.paths["trigram"], self.paths["parameters"])


def write_export(
    path: Path, manifest: Manifest, files: ModelFiles, evidence: Mapping[Member, Path]
) -> Path:
    members: dict[Member, Path] = {"trigram": files.trigram, "parameters": files.parameters}
    members |= evidence
    digests = {member: digest_of(file) for member, file in members.items()}
    described = manifest.model_copy(update={"members": digests})
    with zipfile.ZipFile(
        path, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
    ) as archive:
        archive.writestr(MANIFEST, described.model_dump_json(indent=2))
        for member, file in members.items():
            archive.write(file, member)
    return path


def without_sentences(manifest: Manifest, evidence: Evidence) -> tuple[Manifest, Evidence]:
    """Only the report's figures stay. A fingerprint would confirm a guess at a sentence."""
    params = {name: value for name, value in manifest.params.items() if name != "corrections"}
    bare = manifest.model_copy(update={"params": params})
    if not evidence.comparison:
        return bare, Evidence()
    report = evidence.comparison.report.model_copy(deep=True)
    everyday = [report.everyday.examples] if report.everyday else []
    for examples in (report.examples, *everyday, *(guard.examples for guard in report.guards)):
        examples.clear()
    report.confusions, report.displaced = [], []
    return bare, Evidence(Comparison(report, []))


def read_manifest(file: Path) -> Manifest:
    with _explaining_faults(), zipfile.ZipFile(file) as archive:
        return _manifest(archive)


def read_export(file: Path, folder: Path, max_bytes: int) -> Export:
    """Unpack into a folder, checking every checksum and every value."""
    with _explaining_faults(), zipfile.ZipFile(file) as archive:
        if sum(member.file_size for member in archive.infolist()) > max_bytes:
            raise too_large(max_bytes)
        manifest = _manifest(archive)
        paths = {m: _extract(archive, m, sha, folder) for m, sha in manifest.members.items()}
        export = Export(manifest, paths, Evidence.read(paths))
        model = Model.open(export.files)
        model.verify()
    if model.dictionary != system_dictionary().hash:
        raise InputError(
            "The version was made with another dictionary. Train it again here.", "other_dictionary"
        )
    return export


@contextmanager
def _explaining_faults() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (*_UNREADABLE, OSError) as error:
        if isinstance(error, OSError) and error.strerror and error.errno != errno.EINVAL:
            raise  # The disk's fault, not the file's.
        raise InputError(
            f"The file is not a sound export of a version ({str(error)[:300]}). Use what "
            "GET /v1/models/{id}/export, `najimi export` or `save` gave, unchanged.",
            "not_an_export",
        ) from error


def _manifest(archive: zipfile.ZipFile) -> Manifest:
    with archive.open(MANIFEST) as member:
        fields = TypeAdapter(dict[str, Any]).validate_json(member.read(MAX_MANIFEST_BYTES))
    if fields.get("format_version") != FORMAT_VERSION:
        raise InputError(
            f"The export has format version {fields.get('format_version')}, and this release "
            f"reads version {FORMAT_VERSION}. Import it with the release that wrote it.",
            "later_format",
        )
    manifest = Manifest(**fields)
    if missing := set(ModelFiles._fields).difference(manifest.members):
        raise ValueError(f"it has no {min(missing)}")
    return manifest


def _extract(archive: zipfile.ZipFile, member: Member, expected: str, folder: Path) -> Path:
    path = folder / member
    with archive.open(member) as source, path.open("wb") as target:
        shutil.copyfileobj(source, target)
    if digest_of(path) != expected:
        raise ValueError(f"its {member} does not match its checksum")
    return path.rename(folder / expected)
