"""The report as clients receive it and the store keeps it. Every rate is a fraction."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, model_validator

from najimi.evaluation.scores import Verdict

FORMAT_VERSION = 1
MAX_BROKEN = 0.02  # Of the right everyday text. More is clear harm, whatever else is fixed.
ORACLE_CANDIDATES = 10

Kind = Literal["fixed", "broken", "improved", "worsened", "changed"]
EverydayKind = Literal["sentences", "phrases", "endings"]
Span = tuple[int, int]


class Documented(BaseModel):
    """Attribute docstrings become the descriptions in the OpenAPI schema."""

    model_config = ConfigDict(
        use_attribute_docstrings=True, json_schema_serialization_defaults_required=True
    )


class Side(Documented):
    """How one of the two versions did. A figure that the text cannot give is null."""

    model: str
    """The version."""
    cer: float | None = None
    """Character error rate of the first candidate, after NFKC, over the whole corpus."""
    errors: int | None = None
    """The wrong, missing and extra characters behind `cer`."""
    sentence_accuracy: float | None = None
    """The share of sentences with no error."""
    oracle_cer: float | None = None
    """The CER of the best of the 10 candidates that `/v1/convert` gives by default."""
    perplexity: float | None = None
    """The trigram's perplexity on sentences that have no reading, over one shared vocabulary."""


class Example(Documented):
    """A sentence that the two versions convert differently."""

    kind: Kind
    """`fixed`: now right. `broken`: no longer right. `improved`, `worsened`: wrong both times,
    with fewer or more errors. `changed`: as many errors as before, or no reference."""
    reading: str
    reference: str | None
    """The accepted answer closest to `new`; null for kana-only text."""
    old: str
    new: str
    old_spans: list[Span]
    """Where `old` differs from `new`: [start, end) in code points, not UTF-16 units."""
    new_spans: list[Span]
    """What stands in `new` for each of `old_spans`. A span is empty where text was removed."""
    old_errors: int | None = None
    new_errors: int | None = None
    introduced: int | None = None
    fixed: int | None = None


class Confusion(Documented):
    """A mistake that the new version makes where the old one did not."""

    expected: str
    got: str
    count: int
    example: Example


class CurvePoint(Documented):
    """One setting that training tried, scored against the parent on held-out text."""

    parameter: str
    """What varies along the curve, such as `weight` or `iterations`."""
    value: float
    rer: float | None
    error_ratio: float | None
    method: str | None = None
    """Which curve the point is on, where a job tried several methods."""
    broken_share: float | None = None
    """The share of generated everyday phrases that it broke, where its scope is `matching`."""
    chosen: bool = False
    """Whether this is the setting that the version was made with."""


class Figures(Documented):
    """What a comparison on one corpus comes to."""

    verdict: Verdict = "unknown"
    """`better` or `worse` only where the evidence is clear; `unchanged` when every output is the
    same; `unknown` without labelled text. Where everyday text clearly gets worse, a report has
    `no_clear_difference` if its `test_verdict` is `better`, and otherwise `worse`."""
    summary: str = ""
    """The result in one plain sentence. Its wording may change; programs should read `verdict`."""
    sentences: int = 0
    """The sentences compared, of every kind."""
    labelled_sentences: int = 0
    """Those with both a reading and a text. The error figures cover these alone."""
    characters: int = 0
    """The length of their texts after NFKC: what each CER is divided by."""
    changed: int = 0
    """The sentences whose first candidate changed."""
    old: Side
    new: Side
    rer: float | None = None
    """Relative error reduction, (old CER - new CER) / old CER; null when the old CER is 0."""
    rer_interval: tuple[float, float] | None = None
    """The 95% interval for `rer`, by a seeded paired bootstrap over sentences."""
    introduced: int | None = None
    """Character errors that only the new version makes."""
    fixed: int | None = None
    """Character errors that only the old version makes."""
    error_ratio: float | None = None
    """introduced / fixed: 0 when nothing is introduced, and otherwise null if nothing is fixed."""
    broken_sentences: int | None = None
    """Sentences that were wholly right and no longer are."""
    fixed_sentences: int | None = None
    """Sentences that had an error and are now wholly right."""
    p_value: float | None = None
    """McNemar's exact two-sided test of `fixed_sentences` against `broken_sentences`."""


class Guard(Figures):
    """The same comparison on text that adaptation is meant to leave alone."""

    name: str
    corpus_id: str | None = None
    """Null for the packaged probe of everyday sentences."""
    examples: list[Example] = Field(default_factory=list)
    """A few of the sentences that got worse, broken ones first."""


class DisplacedExample(Documented):
    reading: str
    old: str
    new: str


class Displaced(Documented):
    """An everyday word that the new version writes otherwise, at least in these examples."""

    reading: str
    old: str
    new: str
    examples: list[DisplacedExample]


class EverydayPart(Documented):
    """What the new version breaks of one kind of everyday text."""

    kind: EverydayKind | None = None
    """`sentences`: the probe, and sentences that the base generates. `phrases`: short ones that
    go on after a word at risk, which sounds like one that the version promotes. `endings`: short
    ones that end in such a word, or are that word. Null in a report of release 0.2.0."""
    right_sentences: int
    """The texts that the old version gets right."""
    broken_sentences: int
    """Those of them that the new version gets wrong."""
    broken_share: float
    by_lone_words: int = 0
    """Of the broken phrases or endings, those that now hold a word which was corrected alone. Such
    a correction is meant to apply everywhere, so `max_broken` does not count them."""


class Everyday(EverydayPart):
    """The figures of the kind of everyday text that suffers most. The gate judges by them."""

    parts: list[EverydayPart] = Field(default_factory=list)
    """Every kind that was tried. Empty in a report of release 0.2.0, which pooled its text."""
    same_base: bool
    """Whether the two versions descend from one base. If not, there is only the probe."""
    worse: bool = False
    """Whether everyday text gets worse. If so, `summary` is never a plain "Better"."""
    examples: list[Example] = Field(default_factory=list)
    """A few of the broken texts, of those that people do write."""


class Report(Figures):
    """What a new version fixed and what it broke."""

    test_verdict: Verdict = "unknown"
    """The verdict on the test sentences alone, whatever happens to everyday text."""
    format_version: int = FORMAT_VERSION
    signature: str = ""
    """The settings behind the figures. Reports with one signature were measured the same way."""
    kinds: dict[Kind, int] = Field(default_factory=dict)
    """How many of the changed sentences are of each kind."""
    examples: list[Example] = Field(default_factory=list)
    """Up to ten sentences of each kind, broken ones first."""
    confusions: list[Confusion] = Field(default_factory=list)
    """The most frequent new mistakes."""
    guards: list[Guard] = Field(default_factory=list)
    everyday: Everyday | None = None
    """Null in a user's report, and in one that an earlier release made."""
    mixed: bool = False
    """Whether it is a trade: better on the test sentences, and worse on everyday text."""
    displaced: list[Displaced] = Field(default_factory=list)
    """Everyday words that the new version writes otherwise, those that break the most first."""
    curve: list[CurvePoint] = Field(default_factory=list)
    notes: list[str] = Field(default_factory=list)
    """What was done, and why a figure is missing."""
    warnings: list[str] = Field(default_factory=list)
    """Reasons to distrust the figures or the version."""

    @model_validator(mode="before")
    @classmethod
    def _with_test_verdict(cls, fields: Any) -> Any:
        """Up to release 0.2.0, the two verdicts differed only in a trade, and one was stored."""
        if isinstance(fields, dict) and "verdict" in fields:
            return {"test_verdict": "better" if fields.get("mixed") else fields["verdict"]} | fields
        return fields
