"""The methods by name, and the one function that runs any of them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pydantic import ValidationError

from najimi.adaptation import auto
from najimi.adaptation.corpus import Corpus
from najimi.adaptation.correction import method as correction
from najimi.adaptation.correction.fitting import fitted
from najimi.adaptation.data import MAX_SET_ASIDE, Data, Parts, divide, fingerprint
from najimi.adaptation.ngram import compress, unsupervised
from najimi.adaptation.protection import with_public_layer
from najimi.adaptation.selection import Incumbent, Trial
from najimi.adaptation.style import method as house_style
from najimi.adaptation.training_context import AnyMethod, Params, TrainingContext, TunedParams
from najimi.conversion.analysis.folded import analyses_of
from najimi.conversion.converter import Converter
from najimi.conversion.corrections import Correction
from najimi.conversion.model import Model
from najimi.conversion.personal_data.detection import NO_ROSTER
from najimi.conversion.personal_data.roster import Roster
from najimi.errors import InputError, faults_of
from najimi.evaluation.comparison import Evaluation, GuardCorpus, System
from najimi.evaluation.report import Comparison
from najimi.evaluation.schema import CurvePoint
from najimi.progress import Listener, Progress
from najimi.text.sentence import Sentence
from najimi.text.style import Style
from najimi.threads import in_threads

TRAINING_AND_REPORT = 0.7, 0.3  # Their shares of a job's time.

METHODS: dict[str, AnyMethod] = {
    method.name: method
    for method in (
        auto.METHOD,
        *auto.MAP_METHODS,
        *auto.LIST_METHODS,
        unsupervised.METHOD,
        compress.METHOD,
        correction.METHOD,
        house_style.METHOD,
    )
}


@dataclass(frozen=True)
class Outcome:
    """`curve` is measured on held-out text. `test` is text that the job has not looked at."""

    model: Model
    changed: bool
    params: dict[str, Any]
    notes: list[str]
    curve: list[CurvePoint]
    test: list[Sentence]
    seen: list[int]

    def system(self, id: str, parent: System, converter: Converter) -> System:
        """The new version, given a converter for its model."""
        return System(id, converter, parent.seen | set(self.seen), parent.base)

    def compare(
        self,
        parent: System,
        child: System,
        guards: Iterable[GuardCorpus] = (),
        progress: Listener | None = None,
    ) -> Comparison:
        """The new version's report against its parent, with what training tried and noted."""
        comparison = Evaluation(parent, child, progress=progress).run(self.test, guards)
        comparison.report.curve = self.curve
        comparison.report.notes[:0] = self.notes
        return comparison


def adapt(
    method: str,
    parent: Converter,
    data: Data,
    params: Mapping[str, Any] | None = None,
    progress: Listener | None = None,
    pins: Sequence[Correction] = (),
    roster: Roster = NO_ROSTER,
    style: Style | None = None,
    incumbent: Incumbent | None = None,
) -> Outcome:
    """Train a child of `parent`. Where nothing helps, the outcome holds the parent's own model.

    The child also gets the `pins` right, as if it had been corrected afterwards, and has the
    `style` in place of its parent's. The names of the `roster` count as personal data anywhere.
    Tuning keeps the `incumbent`'s method and settings, unless others are clearly better.
    """
    chosen = method_named(method)
    settings = validated(chosen, params or {})
    if chosen.needs == "nothing":
        data = Data([], [], data.train[:MAX_SET_ASIDE] if data.test is None else data.test)
    parts = divide(data)
    _check_corpus(chosen, parts)
    tuned = settings if isinstance(settings, TunedParams) else TunedParams()
    # Tuning converts its text many times over, so it does without the second pass. It learns the
    # corpus's own spellings, so it does without the style too.
    model = parent.model
    is_spared = (model.network or model.style) and not chosen.amends
    tried = parent.derive(replace(model, network=None, style=None)) if is_spared else parent
    context = TrainingContext(tried, parts, tuned.max_error_ratio, tuned.scope, incumbent)
    reading, training, pinning = Progress(progress).split(1, 12, 1 if pins else 0)
    context.read_corpus(reading)
    trial = chosen.run(context, settings, training)
    if trial:
        model = replace(trial.model, network=model.network, style=trial.model.style or model.style)
        if chosen.needs != "nothing":
            aside = (parts.heldout if data.heldout is None else []) + (
                parts.test if data.test is None else []
            )
            text = _learned_from(context, trial), analyses_of(aside, folded=parent.folds_numbers)
            model = with_public_layer(model, parent.model, *text, settings.personal_data, roster)
        model = _simplest(model)
    outcome = _with_pins(_outcome(context, method, settings, trial, model), parent, pins, pinning)
    if style and style != model.style and chosen is not house_style.METHOD:
        notes = [*outcome.notes, "The style was carried over."]
        model = replace(outcome.model, style=style)
        outcome = replace(outcome, model=model, changed=True, notes=notes)
    pinning(1, "Trained")
    return outcome


def method_named(name: str) -> AnyMethod:
    if name not in METHODS:
        raise InputError(
            f"There is no method {name!r}. Choose from {', '.join(METHODS)}.",
            "unknown_name",
            name=name,
        )
    return METHODS[name]


def validated(method: AnyMethod, params: Mapping[str, Any]) -> Params:
    try:
        settings: Params = method.params.model_validate(params)
    except ValidationError as error:
        faults = (
            f"{'.'.join(map(str, ('params', *fault['loc'])))}: {fault['msg']}."
            for fault in error.errors()
        )
        known = ", ".join(method.params.model_fields)
        raise InputError(
            f"{' '.join(faults)} The parameters of {method.name} are {known}.",
            "invalid_fields",
            faults=faults_of(error.errors()),
        ) from None
    return settings


def _check_corpus(method: AnyMethod, parts: Parts) -> None:
    if method.needs == "labelled" and not any(sentence.labelled for sentence in parts.train):
        raise InputError(
            f"{method.name} learns from text with readings, and the corpus has none. "
            "Use unsupervised for kana alone, or interpolation for text without readings.",
            "corpus_lacks_readings",
        )
    takes_kana = method.needs == "readings" or method is auto.METHOD
    if method.needs != "nothing" and not (parts.train or (takes_kana and parts.unlabelled)):
        raise InputError(
            f"The corpus has no text for {method.name} to learn from. "
            "Upload text, or use unsupervised for kana alone.",
            "corpus_lacks_text",
        )


def _learned_from(context: TrainingContext, trial: Trial) -> Corpus:
    """Kana alone counts as the text that the new version writes for it."""
    if trial.method != unsupervised.METHOD.name:
        return context.corpus
    version = context.parent.derive(trial.model)
    readings = sorted({sentence.reading or "" for sentence in context.parts.unlabelled})
    written = in_threads(lambda kana: Sentence(kana, version.texts(kana)[0]), readings)
    analyses = [*context.corpus.analyses, *analyses_of(written, folded=version.folds_numbers)]
    return Corpus(context.parent.model, analyses)


def _outcome(
    context: TrainingContext, method: str, settings: Params, trial: Trial | None, model: Model
) -> Outcome:
    selector, parts = context.selector, context.parts
    params, notes = settings.model_dump(mode="json"), list(parts.notes)
    bound = selector.max_error_ratio
    if trial is None:
        within = "" if bound is None else f" at an error ratio of {bound:g} or less"
        notes.append(
            f"Nothing that was tried clearly helped on held-out text{within}, so this "
            "version makes no change to its parent."
        )
    else:
        own = trial.method == method
        params |= trial.params if own else {"chosen": trial.method, "settings": trial.params}
        notes += trial.notes
        if trial.score is None and METHODS[method].needs != "nothing":
            notes.append("There was no held-out text to tune on, so default settings were used.")
        elif not own:
            notes.append(f"Of all that was tried, {trial.method} did best on held-out text.")
        if bound is not None and not (
            trial.score
            and selector.by_errors
            and selector.accepts(trial.score, bool(context.incumbent))
        ):
            notes.append(
                "max_error_ratio was not enforced: that takes held-out text with readings, and "
                "leaving the method's own setting to be tuned."
            )
    if "scope" in params:
        params["scope"] = context.scope
    curve = [
        point.model_copy(update={"chosen": trial is not None and point is trial.point})
        for point in selector.curve
    ]
    seen = sorted(set(map(fingerprint, [*parts.train, *parts.heldout])))
    return Outcome(model, trial is not None, params, notes, curve, parts.test, seen)


def _with_pins(
    outcome: Outcome, parent: Converter, pins: Sequence[Correction], progress: Progress
) -> Outcome:
    """A correction that the job itself made replaces a pin for the same input."""
    made = set(outcome.model.corrections).difference(parent.model.corrections)
    inputs = {correction.input for correction in made}
    if not (carried := [pin for pin in pins if pin.input not in inputs]):
        return outcome
    model = fitted(parent.derive(outcome.model), carried, progress)
    notes = [*outcome.notes, f"Pins that were carried over: {len(carried):,}."]
    is_new = not set(carried) <= set(parent.model.corrections)
    return replace(outcome, model=model, changed=outcome.changed or is_new, notes=notes)


def _simplest(model: Model) -> Model:
    """Where a whole new trigram applies everywhere, nothing needs the one below it."""
    replaced = model.layers and model.layers[-1].replaces
    is_plain = not any(layer.scope or layer.corrections for layer in model.layers)
    return model.flattened() if replaced and is_plain else model
