"""Run two versions over the same sentences and report the difference."""

from collections.abc import Callable, Sequence

from najimi.conversion.analysis.readings import with_reading
from najimi.conversion.analysis.segmentation import analyse
from najimi.conversion.converter import Converter, Mode
from najimi.errors import InputError
from najimi.evaluation.entropy import perplexities
from najimi.evaluation.report import Comparison, Outputs, build_comparison
from najimi.evaluation.schema import ORACLE_CANDIDATES
from najimi.evaluation.summary import counted
from najimi.text.sentence import Sentence

PROGRESS_STEP = 100


def compare(
    old: Converter,
    new: Converter,
    sentences: Sequence[Sentence],
    *,
    names: tuple[str, str],
    mode: Mode = "lattice",
    progress: Callable[[float, str], None] | None = None,
) -> Comparison:
    """Compare on any mix of labelled, plain, kana-only and reading-less sentences.

    `progress` gets the fraction done and a description, and may raise to cancel.
    """
    kept: list[Sentence] = []
    old_texts: list[list[str]] = []
    new_texts: list[list[str]] = []
    refusals: list[str] = []
    for index, sentence in enumerate(map(with_reading, sentences)):
        if progress and index % PROGRESS_STEP == 0:
            progress(index / len(sentences), "Comparing the versions")
        try:
            before = _candidates(old, sentence, mode)
            after = before if new is old else _candidates(new, sentence, mode)
        except InputError as error:
            refusals.append(f"sentence {index + 1}: {error}")
        else:
            kept.append(sentence)
            old_texts.append(before)
            new_texts.append(after)

    old_perplexity, new_perplexity = _perplexities(old, new, kept)
    comparison = build_comparison(
        Outputs(names[0], old_texts, old_perplexity, mode),
        Outputs(names[1], new_texts, new_perplexity, mode),
        kept,
    )
    if refusals:
        comparison.report.warnings.append(
            f"The figures leave out {counted(len(refusals), 'sentence')} that could not be "
            f"converted. The first is {refusals[0]}"
        )
    return comparison


def _perplexities(
    old: Converter, new: Converter, sentences: Sequence[Sentence]
) -> Sequence[float | None]:
    unread = [row.tokens for row in analyse(s for s in sentences if s.reading is None)]
    return perplexities((old.model.trigram, new.model.trigram), unread) if unread else (None, None)


def _candidates(converter: Converter, sentence: Sentence, mode: Mode) -> list[str]:
    if sentence.reading is None:
        return []
    n_best = ORACLE_CANDIDATES if sentence.labelled else 1
    return converter.texts(sentence.reading, n_best, mode=mode)
