"""Versions in and out: whole, as one checked file, or their trigram alone, as ARPA."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from sqlalchemy import select

from app.service.context import Context
from app.service.idempotency import Recorder, unrecorded
from app.service.queries import find_version
from app.service.schemas import ArpaOptions, ImportOptions, Version
from app.service.versions import versions
from app.service.versions.aliases import BASE
from app.service.versions.evaluation import system_of
from app.store.tables import VersionRow
from najimi.conversion.model import Model
from najimi.conversion.split_files import SplitFiles
from najimi.evaluation.comparison import Evaluation, System
from najimi.evaluation.report import Comparison
from najimi.export import Evidence, Manifest, read_export, without_sentences, write_export
from najimi.lm.arpa import read_arpa, write_arpa


def export_version(context: Context, name: str, folder: Path, sentences: bool = True) -> Path:
    version = versions.find(context, name)
    keys = version.report_blob, version.test_blob, version.seen_blob
    evidence = {
        member: context.blobs.path(key)
        for member, key in zip(versions.BLOB_KINDS, keys, strict=True)
        if key
    }
    manifest = Manifest(
        **versions.get(context, version.id).model_dump(include=set(Manifest.model_fields)),
        parent_is_base=bool(version.parent) and version.parent == version.base,
        packaged_base=versions.packaged_base_of(context, version),
    )
    files = context.converters.files(version).joined(folder)
    if not sentences:
        manifest, bare = without_sentences(manifest, Evidence.read(evidence))
        evidence = bare.save(folder)
    return write_export(folder / f"{version.id}.najimi", manifest, files, evidence)


def import_version(
    context: Context, file: Path, options: ImportOptions, record: Recorder = unrecorded
) -> Version:
    """The version gets a new id. It keeps its parent if that is here, and has the base if not."""
    with context.scratch() as folder:
        export = read_export(file, folder, context.settings.max_decompressed_bytes)
        manifest, evidence = export.manifest, export.evidence
        model = Model.open(export.files)
        files = (
            SplitFiles.save(model, folder)
            if model is not model.static
            else SplitFiles(export.files)
        )
        row = VersionRow(**manifest.model_dump(include={"notes", "method", "params", "changed"}))
        row.id, row.name = versions.new_version_id(), options.name or manifest.name
        with context.database.read() as session:
            same_base = select(VersionRow.id).filter_by(packaged_id=manifest.packaged_base)
            found = session.scalar(same_base) if manifest.packaged_base else None
        if evidence.comparison:
            report = evidence.comparison.report
            for figures in (report, *report.guards):
                figures.new.model = row.id
                if found and manifest.parent_is_base and figures.old.model == manifest.parent:
                    figures.old.model = found
            report.notes.append(f"This report came with the export of {manifest.id}.")
            if model.corrections and not (report.everyday and report.everyday.parts):
                evidence = _measured_again(context, row.id, files, manifest, evidence)
        else:  # A base has no report, but here it becomes a child, and every child has one.
            evidence = replace(
                evidence, comparison=_against_base(context, row.id, files, manifest.packaged_base)
            )
        with (
            versions.storing(context, row, files, evidence) as add,
            context.database.write(exclusive=True) as session,
        ):
            row.base = found or find_version(session, BASE).id
            row.absent_base = None if found else manifest.packaged_base
            parent_is_here = manifest.parent and session.get(VersionRow, manifest.parent)
            row.parent = manifest.parent if parent_is_here else row.base
            add(session)
            record(session, row.id)
    return versions.get(context, row.id)


def export_arpa(context: Context, name: str) -> tuple[str, Iterator[bytes]]:
    """A file name, and the content. ARPA has no scope, so every layer is mixed in."""
    version = versions.find(context, name)
    model = context.converters.files(version).open()
    return f"{version.id}.arpa", write_arpa(model.mixture.flattened())


def import_arpa(
    context: Context, file: Path, options: ArpaOptions, record: Recorder = unrecorded
) -> Version:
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
        files = SplitFiles.save(base.converter.model.with_trigram(trigram), folder)
        comparison = _against_base(context, row.id, files)
        comparison.report.notes += trigram.notes
        with (
            versions.storing(context, row, files, Evidence(comparison)) as add,
            context.database.write(exclusive=True) as session,
        ):
            add(session)
            record(session, row.id)
    return versions.get(context, row.id)


def _measured_again(
    context: Context, version_id: str, files: SplitFiles, manifest: Manifest, evidence: Evidence
) -> Evidence:
    """Release 0.2.0 tried no short input, which is where its corrections do harm."""
    with context.database.read() as session:
        found = session.get(VersionRow, manifest.parent) if manifest.parent else None
    row = found or versions.find(context, BASE)
    if (parent := system_of(context, row)).base != manifest.packaged_base:
        return evidence  # Short input is generated by the base, and that is not here.
    converter = context.converters.open(files, row.base or row.id)
    imported = System(version_id, converter, base=parent.base)
    comparison = Evaluation(parent, imported).run(evidence.test or ())
    return replace(evidence, comparison=comparison)


def _against_base(
    context: Context, version_id: str, files: SplitFiles, made_on: str | None = None
) -> Comparison:
    """A report on the probe alone, for a model that comes with no test sentences."""
    base = system_of(context, versions.find(context, BASE))
    imported = System(
        version_id, context.converters.open(files, base.id), base=made_on or base.base
    )
    return Evaluation(base, imported).run([])
