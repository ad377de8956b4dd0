"""From two versions' outputs to a report. Nothing here converts."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from najimi.evaluation import significance
from najimi.evaluation.examples import Errors, count_confusions, make_example, pick_examples
from najimi.evaluation.schema import (
    FORMAT_VERSION,
    MAX_BROKEN,
    ORACLE_CANDIDATES,
    Displaced,
    Everyday,
    Example,
    Figures,
    Guard,
    Kind,
    Report,
    Side,
)
from najimi.evaluation.scores import Changes, Counts, count_changes, count_errors
from najimi.evaluation.summary import counted, summarise, summarise_harm, summarise_trade
from najimi.text.sentence import Sentence

EXAMPLE_ORDER: tuple[Kind, ...] = ("broken", "fixed", "worsened", "improved", "changed")
EXAMPLES_OF_A_KIND = 10
GUARD_EXAMPLES = 5
FEW_SENTENCES = 100


@dataclass(frozen=True)
class Outputs:
    """What one version made of a corpus."""

    model: str
    # For each sentence, best first. A sentence with no reading has none.
    candidates: Sequence[Sequence[str]]
    perplexity: float | None = None
    mode: str = "lattice"


class Comparison(NamedTuple):
    """A report, and every sentence whose output changed, in corpus order."""

    report: Report
    differences: list[Example]

    def as_guard(self, name: str, corpus_id: str | None = None) -> Guard:
        """The figures and the first few losses, to stand inside another report."""
        figures = self.report.model_dump(include=set(Figures.model_fields))
        losses = pick_examples(self.differences, ("broken", "worsened"), GUARD_EXAMPLES)
        return Guard(name=name, corpus_id=corpus_id, examples=losses[:GUARD_EXAMPLES], **figures)


def build_report(old: Outputs, new: Outputs, sentences: Sequence[Sentence]) -> Report:
    return build_comparison(old, new, sentences).report


def build_comparison(old: Outputs, new: Outputs, sentences: Sequence[Sentence]) -> Comparison:
    """Score the labelled sentences, and list the changed outputs of all that have a reading."""
    rows = [_Row(*row) for row in zip(sentences, old.candidates, new.candidates, strict=True)]
    labelled = [row for row in rows if row.sentence.labelled]
    changes = count_changes(
        [row.old[0] for row in labelled],
        [row.new[0] for row in labelled],
        [row.sentence for row in labelled],
    )
    differences = _differences(rows, changes)
    report = Report(
        signature=_signature(new.mode),
        sentences=len(rows),
        changed=len(differences),
        old=Side(model=old.model, perplexity=old.perplexity),
        new=Side(model=new.model, perplexity=new.perplexity),
        kinds=Counter(example.kind for example in differences),
        examples=pick_examples(differences, EXAMPLE_ORDER, EXAMPLES_OF_A_KIND),
        confusions=count_confusions(differences),
        notes=_notes(sentences),
    )
    if labelled:
        _add_figures(report, changes)
        references = [row.sentence for row in labelled]
        for side, errors, candidates in (
            (report.old, changes.old_errors, [row.old for row in labelled]),
            (report.new, changes.new_errors, [row.new for row in labelled]),
        ):
            _add_side(side, errors, _oracle_errors(candidates, references), changes.characters)
    report.summary, report.test_verdict = summarise(report), report.verdict
    return Comparison(report, differences)


def with_guards(report: Report, guards: Sequence[Guard]) -> Report:
    """A copy of the report with these guards, and a warning for each that is clearly worse."""
    warnings = [
        f"The guard '{guard.name}' got worse: its character error rate rose from "
        f"{guard.old.cer:.2%} to {guard.new.cer:.2%}. Read its examples before serving this "
        "version to people who also write such text."
        for guard in guards
        if guard.verdict == "worse"
    ]
    return report.model_copy(
        update={"guards": [*report.guards, *guards], "warnings": report.warnings + warnings}
    )


def with_everyday(report: Report, everyday: Everyday, displaced: list[Displaced]) -> Report:
    """A copy of a report that has its guards, with what the version does to everyday text."""
    general = report.guards[0]
    too_many = everyday.same_base and everyday.broken_share > MAX_BROKEN
    everyday.worse = too_many or (general.new.errors or 0) > (general.old.errors or 0)
    report = report.model_copy(update={"everyday": everyday, "displaced": displaced})
    if report.verdict == "better" and everyday.worse:
        report.mixed, report.summary = True, summarise_trade(report, everyday)
        if too_many or general.verdict == "worse":
            report.verdict = "no_clear_difference"
    elif too_many and report.verdict != "worse":
        report.summary, report.verdict = summarise_harm(report, everyday), "worse"
    return report


class _Row(NamedTuple):
    sentence: Sentence
    old: Sequence[str]
    new: Sequence[str]


def _differences(rows: Sequence[_Row], changes: Changes) -> list[Example]:
    columns = changes.old_errors, changes.new_errors, changes.introduced_errors
    scored = map(Errors._make, np.column_stack((*columns, changes.fixed_errors)).tolist())
    examples = []
    for sentence, old, new in rows:
        errors = next(scored) if sentence.labelled else None
        if sentence.reading is not None and old[0] != new[0]:
            examples.append(make_example(sentence, old[0], new[0], errors))
    return examples


def _add_figures(report: Report, changes: Changes) -> None:
    report.labelled_sentences = len(changes.old_errors)
    report.characters = changes.characters
    report.rer = changes.rer
    report.rer_interval = None if changes.rer is None else changes.interval
    report.introduced = changes.introduced
    report.fixed = changes.fixed
    report.error_ratio = changes.error_ratio
    report.broken_sentences = changes.broken_sentences
    report.fixed_sentences = changes.fixed_sentences
    report.p_value = changes.p_value
    only_unlabelled_changed = report.changed and not changes.changed
    report.verdict = "no_clear_difference" if only_unlabelled_changed else changes.verdict
    if report.labelled_sentences < FEW_SENTENCES:
        report.warnings.append(
            f"The figures rest on only {counted(report.labelled_sentences, 'sentence')}. "
            f"Test on {FEW_SENTENCES} or more before relying on them."
        )


def _add_side(side: Side, errors: Counts, oracle_errors: int, characters: int) -> None:
    side.errors = int(errors.sum())
    side.cer = side.errors / max(characters, 1)
    side.sentence_accuracy = float(np.mean(errors == 0))
    side.oracle_cer = oracle_errors / max(characters, 1)


def _oracle_errors(candidates: Sequence[Sequence[str]], sentences: Sequence[Sentence]) -> int:
    """Go down the ranks, dropping each sentence once one of its candidates is right."""
    fewest = count_errors([texts[0] for texts in candidates], sentences)
    for rank in range(1, ORACLE_CANDIDATES):
        wrong = [i for i in np.flatnonzero(fewest).tolist() if rank < len(candidates[i])]
        errors = count_errors([candidates[i][rank] for i in wrong], [sentences[i] for i in wrong])
        fewest[wrong] = np.minimum(fewest[wrong], errors)
    return int(fewest.sum())


def _notes(sentences: Sequence[Sentence]) -> list[str]:
    notes = []
    if kana_only := sum(sentence.text is None for sentence in sentences):
        notes.append(
            f"Accuracy is unknown on {counted(kana_only, 'kana-only sentence')}, which can only "
            "show whether the output changed. To measure it, test on text written with kanji."
        )
    if unread := sum(sentence.reading is None for sentence in sentences):
        notes.append(
            f"Only perplexity is measured on {counted(unread, 'sentence')} with no reading "
            "to convert."
        )
    return notes


def _signature(mode: str) -> str:
    settings = {
        "report": FORMAT_VERSION,
        "mode": mode,
        "norm": "nfkc",
        "oracle": ORACLE_CANDIDATES,
        "test": "mcnemar-exact",
        "bootstrap": significance.RESAMPLES,
        "seed": significance.SEED,
    }
    return "|".join(f"{name}:{value}" for name, value in settings.items())
