"""Training a version in this process."""

import os
import secrets
import tempfile
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import islice
from pathlib import Path
from typing import Any, cast

from najimi.adaptation import registry
from najimi.adaptation.data import Data
from najimi.adaptation.style import method as house_style
from najimi.conversion.personal_data.redaction import Redactor
from najimi.errors import InputError
from najimi.evaluation.comparison import System
from najimi.evaluation.schema import Report
from najimi.export import Evidence, Manifest, without_sentences, write_export
from najimi.library.converting import Converter, load
from najimi.library.sources import Source, corrections_in, read_source, roster_in
from najimi.library.styles import StyleSource, style_in
from najimi.progress import Listener, Progress
from najimi.text.sentence import Sentence

Version = Converter | str | os.PathLike[str]


class Adaptation:
    """A new version.

    converter  converts with it
    report     what it fixed and broke against its parent, with the fields of the API's report
    params     its settings, as given or as tuned
    changed    False where nothing helped, so that it converts as its parent does
    skipped    each line or file that gave no sentence, and why
    redacted   how many names, telephone numbers and so on were replaced, by kind
    """

    def __init__(
        self,
        converter: Converter,
        report: Report,
        skipped: list[str],
        manifest: Manifest,
        evidence: Evidence,
        redacted: Mapping[str, int] | None = None,
    ) -> None:
        self.converter, self.report, self.skipped = converter, report, skipped
        self.redacted = dict(redacted or {})
        self.params, self.changed = manifest.params, manifest.changed
        self._manifest, self._evidence = manifest, evidence

    def __repr__(self) -> str:
        return f"<najimi.Adaptation {self.report.summary!r}>"

    def save(self, path: str | os.PathLike[str], *, sentences: bool = True) -> Path:
        """Write the file that `load` reads and a server imports, whole or not at all.

        It holds the test sentences, unless `sentences` is false. Either way it holds the corpus's
        n-grams, so guard it as you do the corpus.
        """
        target, parts = Path(path).expanduser(), (self._manifest, self._evidence)
        manifest, evidence = parts if sentences else without_sentences(*parts)
        try:
            with tempfile.TemporaryDirectory(dir=target.parent, prefix=".writing-") as name:
                folder = Path(name)
                files = self.converter._converter.model.save(folder)
                write_export(folder / "export", manifest, files, evidence.save(folder)).replace(
                    target
                )
        except OSError as error:
            raise InputError(
                f"{target} cannot be written ({error.strerror}). Name a file in a folder that "
                "exists and has room."
            ) from error
        return target


def adapt(
    corpus: Source | StyleSource,
    method: str = "auto",
    *,
    parent: Version | None = None,
    rules_of: Version | None = None,
    heldout: Source | None = None,
    test: Source | None = None,
    params: Mapping[str, Any] | None = None,
    progress: Listener | None = None,
    roster: str | os.PathLike[str] | Iterable[str] = (),
    redact: bool = False,
) -> Adaptation:
    """Train a version as a server's job does, and report on it.

    `corpus`, `heldout` and `test` are each the path of a file or a folder, or an iterable of
    texts or of `(reading, text)` pairs. The last two are by default parts of the corpus.
    `parent` is a converter or an export's path; by default, the base. The new version also holds
    the corrections and the style of `rules_of`, which is another such. `progress` is called
    with the fraction done and the stage.

    For the method `correct`, the corpus is the corrections, and each may be
    `(reading, text, context)`. For `style`, it is the style or its file.

    `roster` is a file of names, or the names, that count as personal data wherever they stand.
    `redact` replaces all personal data in the texts before anything is learned. Corrections and a
    style stay as they are given.

    >>> notes = [("かみしろざわさんにきく", "神代澤さんに聞く"), "再校が届きました。"]
    >>> result = adapt(notes, "interpolation")
    >>> result.converter.texts("かみしろざわさんへ")
    ['神代澤さんへ']
    >>> result.report.verdict  # Two sentences are too few to test on.
    'unknown'
    """
    chosen, skipped = registry.method_named(method), list[str]()
    text = cast(Source, corpus)
    if chosen is house_style.METHOD and "style" in (params or {}):
        test = test or text or None
    elif chosen is house_style.METHOD:
        params = {"style": style_in(cast(StyleSource, corpus), skipped).as_json(), **(params or {})}
    elif chosen.amends:
        params = {"corrections": corrections_in(text), **(params or {})}
    registry.validated(chosen, params or {})
    names, redacted = roster_in(roster, skipped), Counter[str]()

    def read(source: Source, role: str) -> list[Sentence]:
        sentences = read_source(source, role, skipped)
        if redact:
            sentences = list(map((redactor := Redactor(sentences, names)).sentence, sentences))
            redacted.update(redactor.counts)
        return sentences

    data = Data(
        [] if chosen.amends else read(text, "corpus"),
        None if heldout is None else read(heldout, "held-out text"),
        None if test is None else read(test, "test text"),
    )
    start = _opened(parent)
    if chosen.amends and test is None:
        data = Data([], test=list(islice(start._test(), chosen.inherited_tests)))
    ruling = None if rules_of is None else _opened(rules_of)._converter.model
    pins, style = (ruling.corrections, ruling.style) if ruling else ([], None)
    training, reporting = Progress(progress).split(*registry.TRAINING_AND_REPORT)
    outcome = registry.adapt(method, start._converter, data, params, training, pins, names, style)
    old = System(start.id, start._converter, start._seen)
    new = outcome.system(f"ver_{secrets.token_hex(11)}", old, old.converter.derive(outcome.model))
    comparison = outcome.compare(old, new, progress=reporting)
    manifest = Manifest(
        id=new.id,
        name=None,
        notes="",
        parent=start.id,
        parent_is_base=start._converter is start._converter.base,
        packaged_base=start._base_id,
        method=method,
        params=outcome.params,
        changed=outcome.changed,
    )
    converter = Converter(new.id, new.converter, start._base_id, new.seen, lambda: outcome.test)
    evidence = Evidence(comparison, outcome.test, new.seen)
    reporting(1, "Done")
    return Adaptation(converter, comparison.report, skipped, manifest, evidence, dict(redacted))


def _opened(version: Version | None) -> Converter:
    return version if isinstance(version, Converter) else load(version)
