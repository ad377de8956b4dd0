"""Versions in and out: whole, as one checked file, or their trigram alone, as ARPA.

An export is a zip. Its `manifest.json` describes the version and gives the SHA-256 of each other
member: the two model files, and the report, test sentences and fingerprints if it has them.
"""

import errno
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, TypeAdapter
from sqlalchemy import select

from app.service.context import Context
from app.service.queries import find_version
from app.service.schemas import ArpaOptions, ImportOptions, Name, Notes, Version
from app.service.versions import versions
from app.service.versions.aliases import BASE
from app.service.versions.evaluation import Contender, Contest
from app.store.blobs import DIGEST_LENGTH, digest_of
from app.store.tables import Json, VersionRow
from najimi.conversion.model import Model, ModelFiles
from najimi.errors import DamagedFileError, InputError
from najimi.evaluation import records
from najimi.evaluation.report import Comparison
from najimi.lm.arpa import read_arpa, write_arpa
from najimi.text.limits import too_large
from najimi.text.sentence import Sentence

FORMAT_VERSION = 1
MANIFEST = "manifest.json"
MAX_MANIFEST_BYTES = 1 << 20
MAX_TEST_SENTENCES = 1_000_000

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
    packaged_base: Name | None
    method: Name
    params: Json
    changed: bool
    members: dict[Member, str]


def export_version(context: Context, name: str, folder: Path) -> Path:
    version = versions.find(context, name)
    keys: dict[Member, str | None] = {
        "trigram": version.trigram_blob,
        "parameters": version.parameters_blob,
        "report": version.report_blob,
        "test": version.test_blob,
        "seen": version.seen_blob,
    }
    present = {member: key for member, key in keys.items() if key}
    manifest = Manifest(
        **versions.get(context, version.id).model_dump(include=set(Manifest.model_fields)),
        packaged_base=versions.find(context, version.base or version.id).packaged_id,
        members={member: key[-DIGEST_LENGTH:] for member, key in present.items()},
    )
    path = folder / f"{version.id}.najimi"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(MANIFEST, manifest.model_dump_json(indent=2))
        for member, key in present.items():
            archive.write(context.blobs.path(key), member)
    return path


def import_version(context: Context, file: Path, options: ImportOptions) -> Version:
    """The version gets a new id. It keeps its parent if that is here, and has the base if not."""
    with context.scratch() as folder:
        manifest, files, evidence = _read_export(context, file, folder)
        row = VersionRow(**manifest.model_dump(include={"notes", "method", "params", "changed"}))
        row.id, row.name = versions.new_version_id(), options.name or manifest.name
        if evidence.comparison:
            report = evidence.comparison.report
            for figures in (report, *report.guards):
                figures.new.model = row.id
            report.notes.append(f"This report came with the export of {manifest.id}.")
        else:  # A base has no report, but here it becomes a child, and every child has one.
            evidence = replace(evidence, comparison=_against_base(context, row.id, files))
        with context.database.write(exclusive=True) as session:
            same_base = select(VersionRow.id).where(
                VersionRow.packaged_id == manifest.packaged_base
            )
            found = session.scalar(same_base) if manifest.packaged_base else None
            row.base = found or find_version(session, BASE).id
            parent_is_here = manifest.parent and session.get(VersionRow, manifest.parent)
            row.parent = manifest.parent if parent_is_here else row.base
            versions.add(context, session, row, files, evidence)
    return versions.get(context, row.id)


def export_arpa(context: Context, name: str) -> tuple[str, Iterator[bytes]]:
    """A file name, and the content."""
    version = versions.find(context, name)
    return f"{version.id}.arpa", write_arpa(Model.open(context.converters.files(version)).trigram)


def import_arpa(context: Context, file: Path, options: ArpaOptions) -> Version:
    """A child of the base, with this trigram in place of the base's."""
    trigram = read_arpa(
        file,
        corpus_size=options.corpus_size,
        encoding=options.encoding,
        max_bytes=context.settings.max_decompressed_bytes,
    )
    base = context.conversions.version(BASE)
    row = VersionRow(id=versions.new_version_id(), name=options.name, method="arpa")
    row.parent = row.base = base.version_id
    row.params = {"corpus_size": round(trigram.size)}
    with context.scratch() as folder:
        files = base.converter.model.with_trigram(trigram).save(folder)
        comparison = _against_base(context, row.id, files)
        comparison.report.notes += trigram.notes
        with context.database.write(exclusive=True) as session:
            versions.add(context, session, row, files, versions.Evidence(comparison))
    return versions.get(context, row.id)


def _against_base(context: Context, version_id: str, files: ModelFiles) -> Comparison:
    """A report on the probe alone, for a model that comes with no test sentences."""
    base = Contender.of(context, versions.find(context, BASE))
    imported = Contender(version_id, context.converters.open(files, base.id), set())
    return Contest(base, imported).run(context, [], [])


def _read_export(
    context: Context, file: Path, folder: Path
) -> tuple[Manifest, ModelFiles, versions.Evidence]:
    dictionary = context.conversions.version(BASE).converter.model.dictionary
    try:
        with zipfile.ZipFile(file) as archive:
            limit = context.settings.max_decompressed_bytes
            if sum(member.file_size for member in archive.infolist()) > limit:
                raise too_large(limit)
            manifest = _read_manifest(archive)
            paths = {m: _extract(archive, m, sha, folder) for m, sha in manifest.members.items()}
        files = ModelFiles(paths["trigram"], paths["parameters"])
        model = Model.open(files)
        model.verify()
        if model.dictionary != dictionary:
            raise InputError("The version was made with another dictionary. Train it again here.")
        return manifest, files, _read_evidence(paths)
    except InputError:
        raise
    except (*_UNREADABLE, OSError) as error:
        if isinstance(error, OSError) and error.strerror and error.errno != errno.EINVAL:
            raise  # The disk's fault, not the file's.
        raise InputError(
            f"The file is not a sound export of a version ({str(error)[:300]}). "
            "Send what GET /v1/models/{id}/export gave, unchanged."
        ) from error


def _read_manifest(archive: zipfile.ZipFile) -> Manifest:
    with archive.open(MANIFEST) as member:
        fields = TypeAdapter(Json).validate_json(member.read(MAX_MANIFEST_BYTES))
    if fields.get("format_version") != FORMAT_VERSION:
        raise InputError(
            f"The export has format version {fields.get('format_version')}, and this release "
            f"reads version {FORMAT_VERSION}. Import it with the release that wrote it."
        )
    return Manifest(**fields)


def _extract(archive: zipfile.ZipFile, member: Member, expected: str, folder: Path) -> Path:
    path = folder / member
    with archive.open(member) as source, path.open("wb") as target:
        shutil.copyfileobj(source, target)
    if (digest := digest_of(path)) != expected:
        raise ValueError(f"its {member} does not match its checksum")
    return path.rename(folder / digest)


def _read_evidence(paths: dict[Member, Path]) -> versions.Evidence:
    comparison, test, seen = None, [], set()
    if path := paths.get("report"):
        comparison = Comparison(records.read_report(path), list(records.read_differences(path)))
    if path := paths.get("test"):
        sentences = TypeAdapter(list[Sentence])
        found = list(records.read_sentences(path, stop=MAX_TEST_SENTENCES))
        test = sentences.validate_json(sentences.dump_json(found, warnings="error"))
    if path := paths.get("seen"):
        seen = TypeAdapter(set[int]).validate_python(records.read_fingerprints(path), strict=True)
    return versions.Evidence(comparison, test, seen)
