"""Stored versions and corpora, as the engine's comparisons take them."""

from collections.abc import Iterable, Iterator

from app.service import corpora
from app.service.context import Context
from app.service.versions import versions
from app.store.tables import VersionRow
from najimi.evaluation.comparison import GuardCorpus, System

# The gate scores every guard while its client waits.
MAX_GUARD_SENTENCES = 5_000


def system_of(context: Context, version: VersionRow) -> System:
    converter = context.converters.get(version.id)
    seen, base = versions.seen_by(context, version), versions.packaged_base_of(context, version)
    return System(version.id, converter, seen, base)


def guard_corpora(context: Context, corpus_ids: Iterable[str]) -> Iterator[GuardCorpus]:
    for corpus_id in dict.fromkeys(corpus_ids):
        sentences = list(corpora.sentences(context, corpus_id, stop=MAX_GUARD_SENTENCES))
        yield GuardCorpus(corpora.get(context, corpus_id).name or corpus_id, corpus_id, sentences)


def guards_of(context: Context, version_id: str) -> Iterator[GuardCorpus]:
    """The guard corpora that the version was trained with."""
    uses = versions.get(context, version_id).corpora
    return guard_corpora(context, (use.corpus_id for use in uses if use.role == "guard"))
