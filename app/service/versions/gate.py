"""Whether a version may replace the one that an alias serves."""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace

from app.service.context import Context
from app.service.versions import versions
from app.service.versions.alias_schemas import Judgement, Pin, Policy, Reason
from app.service.versions.evaluation import guards_of, system_of
from app.store.tables import VersionRow
from najimi.evaluation import everyday
from najimi.evaluation.comparison import Evaluation, GuardCorpus
from najimi.evaluation.examples import make_example
from najimi.evaluation.schema import Everyday, Example, Guard, Report
from najimi.evaluation.scores import fingerprint
from najimi.evaluation.summary import breaks
from najimi.text.sentence import Sentence

MAX_TEST_SENTENCES = 20_000
MAX_SERVED_SENTENCES = 1_000  # As many as a correction inherits, so it converts none twice.
SERVED, BEST = "served", "best"
TIES = ("no_clear_difference", "unchanged")
STANDARD_ERRORS = 2

_latest: deque[tuple[tuple[str, ...], Judgement]] = deque(maxlen=8)


def judge(
    context: Context, served: VersionRow, offered: VersionRow, policy: Policy, best: VersionRow
) -> Judgement:
    """Versions never change, so a move that follows its check need not be judged again."""
    asked = served.id, offered.id, best.id, policy.model_dump_json()
    for earlier, judgement in tuple(_latest):
        if earlier == asked:
            return judgement
    _latest.append((asked, judgement := _judged(context, served, offered, policy, best)))
    return judgement


def is_behind(judgement: Judgement, policy: Policy) -> bool:
    """Whether the best version served is still an earlier one."""
    figures = judgement.against_best or judgement.report
    return policy.allow_ties and (figures.new.errors or 0) > (figures.old.errors or 0)


def _judged(
    context: Context, served: VersionRow, offered: VersionRow, policy: Policy, best: VersionRow
) -> Judgement:
    evaluation = Evaluation(system_of(context, served), system_of(context, offered))
    sentences = _test_sentences(context, served, offered)
    comparison = evaluation.run(sentences, guards_of(context, offered.id))
    judgement = Judgement(passed=False, reasons=[], report=comparison.report)
    reasons = judgement.reasons
    if served.id != offered.id:
        reasons += broken_limits(comparison.report, policy)
        if policy.max_served_loss is not None and (taught := _taught(context, served)):
            judgement.served_tests = (
                comparison.as_guard(SERVED)
                if taught == sentences
                else evaluation.guard(GuardCorpus(SERVED, None, taught))
            )
            reasons += _forgetting(
                judgement.served_tests, policy.max_served_loss, policy.allow_ties
            )
        if policy.allow_ties and best.id not in (served.id, offered.id):
            since = replace(evaluation, old=system_of(context, best))
            unseen = [s for s in sentences if fingerprint(s) not in since.old.seen]
            judgement.against_best = since.guard(GuardCorpus(BEST, None, unseen))
            reasons += _declining(judgement.against_best, policy)
        # A base has not drifted, and one that is not here cannot be measured from.
        if policy.max_drift is not None and offered.base and not offered.absent_base:
            judgement.drift = everyday.drift(evaluation.new.converter)
            reasons += _drifting(judgement.drift, policy.max_drift)
    reasons += _broken_pins(evaluation, policy.pinned)
    judgement.passed = not reasons
    return judgement


def broken_limits(report: Report, policy: Policy) -> Iterator[Reason]:
    if not (policy.allow_ties and report.test_verdict in TIES):
        yield from _too_little_for_its_harm(report, policy)
    if policy.max_guard_loss is not None:
        yield from _harmed_guards(report, policy.max_guard_loss)
    if policy.max_broken is not None and report.everyday and report.everyday.same_base:
        yield from _broken_everyday_text(report.everyday, policy.max_broken)


def _too_little_for_its_harm(report: Report, policy: Policy) -> Iterator[Reason]:
    losses = [example for example in report.examples if example.kind in ("broken", "worsened")]
    if policy.min_rer is not None and (detail := _too_little_gain(report, policy.min_rer)):
        yield Reason(
            rule="min_rer", detail=detail, value=report.rer, limit=policy.min_rer, examples=losses
        )
    limit, ratio = policy.max_error_ratio, report.error_ratio
    if limit is not None and report.introduced and (ratio is None or ratio > limit):
        detail = (
            f"It introduces {report.introduced:,} errors and fixes {report.fixed:,}; "
            f"the policy allows {limit:g} introduced for each one fixed."
        )
        yield Reason(
            rule="max_error_ratio", detail=detail, value=ratio, limit=limit, examples=losses
        )


def _test_sentences(context: Context, served: VersionRow, offered: VersionRow) -> list[Sentence]:
    """A version whose own cannot count errors, such as a base, is tried on the served one's."""
    own = versions.test_sentences(context, offered, MAX_TEST_SENTENCES)
    if any(sentence.labelled for sentence in own):
        return own
    return versions.test_sentences(context, served, MAX_TEST_SENTENCES) or own


def _taught(context: Context, served: VersionRow) -> list[Sentence]:
    sentences = versions.test_sentences(context, served, MAX_SERVED_SENTENCES)
    return sentences if any(sentence.labelled for sentence in sentences) else []


def _too_little_gain(report: Report, least: float) -> str | None:
    if report.rer is not None and report.rer < least:
        return f"Its error reduction is {report.rer:.1%}; the policy asks for {least:.1%} or more."
    if report.rer is None and report.introduced:
        return "It makes errors on test sentences that the served version gets wholly right."
    if report.rer is None and least > 0:
        return (
            f"The policy asks for an error reduction of {least:.1%}, and the test sentences "
            "cannot show one. Train with a `test_corpus_id` that the served version has errors on."
        )
    return None


def _harmed_guards(report: Report, limit: float) -> Iterator[Reason]:
    for guard in report.guards:
        old, new = guard.old.cer, guard.new.cer
        if old is not None and new is not None and new - old > limit:
            yield Reason(
                rule="max_guard_loss",
                detail=f"On the guard '{guard.name}', the character error rate rises from "
                f"{old:.2%} to {new:.2%}; the policy allows a rise of {limit:.2%}.",
                value=new - old,
                limit=limit,
                guard=guard.name,
                examples=guard.examples,
            )


def _broken_everyday_text(figures: Everyday, limit: float) -> Iterator[Reason]:
    judged = everyday.unintended(figures)
    if judged.broken_share > limit:
        yield Reason(
            rule="max_broken",
            detail=f"It {breaks(judged)}; the policy allows {limit:.1%}.",
            value=judged.broken_share,
            limit=limit,
            examples=figures.examples,
        )


def _forgetting(figures: Guard, limit: float, allow_ties: bool) -> Iterator[Reason]:
    """Its test counts characters, not sentences, so that it still tells on a few sentences."""
    old, new = figures.old.errors or 0, figures.new.errors or 0
    noise = STANDARD_ERRORS * math.sqrt((figures.introduced or 0) + (figures.fixed or 0))
    if new - old > max(limit * old, noise if allow_ties else 0):
        yield Reason(
            rule="max_served_loss",
            detail=f"On the served version's test sentences, errors rise from {old:,} to {new:,}; "
            f"the policy allows {limit:.0%} more. To keep what that version learned, train with "
            "it as the parent.",
            value=(new - old) / old if old else None,
            limit=limit,
            examples=figures.examples,
        )


def _declining(figures: Guard, policy: Policy) -> Iterator[Reason]:
    """Whoever lowers `min_rer` below 0, or turns it off, accepts that much of a loss."""
    least = None if policy.min_rer is None else min(policy.min_rer, 0)
    if figures.verdict == "worse" and least is not None and (figures.rer or -1) < least:
        yield Reason(
            rule="allow_ties",
            detail=f"Ties have added up: it makes {figures.new.errors:,} errors where "
            f"{figures.old.model}, which was served earlier, makes {figures.old.errors:,}. Look at "
            "the text that has been added since.",
            value=figures.rer and -figures.rer,
            examples=figures.examples,
        )


def _drifting(figures: Everyday, limit: float) -> Iterator[Reason]:
    if figures.broken_share > limit:
        texts = "everyday sentences" if figures.kind == "sentences" else "everyday phrases"
        yield Reason(
            rule="max_drift",
            detail=f"Against its base, it {breaks(figures, texts)}; the policy allows {limit:.1%}.",
            value=figures.broken_share,
            limit=limit,
            examples=figures.examples,
        )


def _broken_pins(evaluation: Evaluation, pins: Sequence[Pin]) -> Iterator[Reason]:
    for pin in pins:
        old, new = (
            side.converter.texts(pin.reading, context=pin.context)[0]
            for side in (evaluation.old, evaluation.new)
        )
        if new != (text := evaluation.new.converter.in_style(pin.text, pin.reading)):
            yield Reason(
                rule="pinned",
                detail=f"It converts {pin.reading} to {new}, and {text} is pinned.",
                examples=[_pin_example(pin.model_copy(update={"text": text}), old, new)],
            )


def _pin_example(pin: Pin, old: str, new: str) -> Example:
    example = make_example(Sentence(pin.reading, pin.text), old, new, None)
    example.reference = pin.text
    example.kind = "broken" if old == pin.text else "changed"
    return example
