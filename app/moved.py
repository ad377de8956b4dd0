"""The one table of moves: each module's path in 0.1.0, and where it is now.

Importing an old path gives the module itself, so its classes are the same under both names. A
package, or a module in which something was renamed, is stood in for by one that forwards to it.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "app.adapt": "najimi.adaptation",
    "app.adapt.auto": "najimi.adaptation.auto",
    "app.adapt.base_model": "najimi.adaptation.base_model",
    "app.adapt.base_model.background": "najimi.adaptation.base_model.background",
    "app.adapt.base_model.build": "najimi.adaptation.base_model.build",
    "app.adapt.base_model.corrections": "najimi.adaptation.base_model.dictionary_costs",
    "app.adapt.base_model.counting": "najimi.adaptation.base_model.counting",
    "app.adapt.boosting": "najimi.adaptation.discriminative.boosting",
    "app.adapt.compress": "najimi.adaptation.ngram.compress",
    "app.adapt.count_merge": "najimi.adaptation.ngram.count_merge",
    "app.adapt.data": "najimi.adaptation.data",
    "app.adapt.discriminative": "najimi.adaptation.discriminative.learner",
    "app.adapt.features": "najimi.adaptation.discriminative.features",
    "app.adapt.interpolation": "najimi.adaptation.ngram.interpolation",
    "app.adapt.judge": "najimi.adaptation.selection",
    "app.adapt.line_search": "najimi.adaptation.discriminative.line_search",
    "app.adapt.lists": "najimi.adaptation.discriminative.nbest_lists",
    "app.adapt.map_tuning": "najimi.adaptation.ngram.grid_search",
    "app.adapt.mdi": "najimi.adaptation.ngram.mdi",
    "app.adapt.msr": "najimi.adaptation.discriminative.msr",
    "app.adapt.online": "najimi.adaptation.online",
    "app.adapt.online.glossary": "najimi.adaptation.online.user_dictionary",
    "app.adapt.online.growing": "najimi.adaptation.online.dynamic_lexicon",
    "app.adapt.online.lesson": "najimi.adaptation.online.update",
    "app.adapt.online.personal": "najimi.adaptation.online.personal",
    "app.adapt.online.phrases": "najimi.adaptation.online.phrases",
    "app.adapt.online.preferences": "najimi.adaptation.online.preferences",
    "app.adapt.online.profile": "najimi.adaptation.online.profile",
    "app.adapt.online.suppression": "najimi.adaptation.online.suppression",
    "app.adapt.perceptron": "najimi.adaptation.discriminative.perceptron",
    "app.adapt.registry": "najimi.adaptation.registry",
    "app.adapt.sample": "najimi.adaptation.ngram.sample",
    "app.adapt.unsupervised": "najimi.adaptation.ngram.unsupervised",
    "app.adapt.workbench": "najimi.adaptation.training_context",
    "app.api.access": "app.api.middleware.auth",
    "app.api.aliases": "app.api.routes.aliases",
    "app.api.conversion": "app.api.routes.conversion",
    "app.api.corpora": "app.api.routes.corpora",
    "app.api.dictionaries": "app.api.routes.dictionaries",
    "app.api.input_method": "app.api.routes.input_method",
    "app.api.jobs": "app.api.routes.jobs",
    "app.api.monitoring": "app.api.routes.monitoring",
    "app.api.json_depth": "app.api.json_limits",
    "app.api.nesting": "app.api.json_limits",
    "app.api.observing": "app.api.middleware.request_logging",
    "app.api.reports": "app.api.routes.reports",
    "app.api.transliterate": "app.api.routes.transliterate",
    "app.api.users": "app.api.routes.users",
    "app.api.versions": "app.api.routes.versions",
    "app.cache": "najimi.cache",
    "app.cli.adapting": "app.cli.commands.adapt",
    "app.cli.backups": "app.cli.commands.backup",
    "app.cli.building": "app.cli.commands.build_base",
    "app.cli.comparing": "app.cli.commands.compare",
    "app.cli.converting": "app.cli.commands.convert",
    "app.cli.keys": "app.cli.commands.keys",
    "app.cli.serving": "app.cli.commands.serve",
    "app.cli.skk": "app.cli.commands.skkserv",
    "app.cli.transfer": "app.cli.commands.transfer",
    "app.cli.versions": "app.cli.commands.versions",
    "app.convert": "najimi.conversion",
    "app.convert.alignment": "najimi.conversion.analysis.alignment",
    "app.convert.analysis": "najimi.conversion.analysis.segmentation",
    "app.convert.base": "najimi.conversion.base",
    "app.convert.candidate": "najimi.conversion.candidate",
    "app.convert.characters": "najimi.conversion.characters",
    "app.convert.conjugation": "najimi.conversion.dictionary.conjugation",
    "app.convert.context": "najimi.conversion.left_context",
    "app.convert.converter": "najimi.conversion.converter",
    "app.convert.costs": "najimi.conversion.search.costs",
    "app.convert.decoder": "najimi.conversion.search.decoder",
    "app.convert.dictionary": "najimi.conversion.dictionary.system",
    "app.convert.followers": "najimi.conversion.tables.bigram_filter",
    "app.convert.hashing": "najimi.conversion.hashing",
    "app.convert.input_method": "najimi.conversion.input_method",
    "app.convert.input_method.bunsetsu": "najimi.conversion.input_method.bunsetsu",
    "app.convert.input_method.choices": "najimi.conversion.input_method.choices",
    "app.convert.input_method.completions": "najimi.conversion.input_method.completions",
    "app.convert.input_method.composition": "najimi.conversion.input_method.composition",
    "app.convert.input_method.lookup": "najimi.conversion.input_method.lookup",
    "app.convert.input_method.paths": "najimi.conversion.paths",
    "app.convert.input_method.personal": "najimi.conversion.request",
    "app.convert.input_method.prediction": "najimi.conversion.input_method.prediction",
    "app.convert.input_method.proposals": "najimi.conversion.input_method.proposals",
    "app.convert.input_method.reconversion": "najimi.conversion.input_method.reconversion",
    "app.convert.input_method.rewriting": "najimi.conversion.input_method.sources.rewritten",
    "app.convert.input_method.segments": "najimi.conversion.input_method.segments",
    "app.convert.lattice": "najimi.conversion.search.lattice",
    "app.convert.lexicon": "najimi.conversion.dictionary.lexicon",
    "app.convert.matches": "najimi.conversion.search.prefix_search",
    "app.convert.model": "najimi.conversion.model",
    "app.convert.mozc": "najimi.conversion.dictionary.mozc",
    "app.convert.naming": "najimi.conversion.token_names",
    "app.convert.nbest": "najimi.conversion.search.nbest",
    "app.convert.ngram_table": "najimi.conversion.tables.ngram_table",
    "app.convert.numerals": "najimi.conversion.analysis.numerals",
    "app.convert.outlook": "najimi.conversion.search.heuristic",
    "app.convert.readings": "najimi.conversion.analysis.readings",
    "app.convert.rescoring": "najimi.conversion.rescoring",
    "app.convert.rewriters": "najimi.conversion.rewriters",
    "app.convert.rewriters.counters": "najimi.conversion.rewriters.counters",
    "app.convert.rewriters.dates": "najimi.conversion.rewriters.dates",
    "app.convert.rewriters.eras": "najimi.conversion.rewriters.eras",
    "app.convert.rewriters.numbers": "najimi.conversion.rewriters.numbers",
    "app.convert.rewriters.numerals": "najimi.conversion.numbers.numerals",
    "app.convert.rewriters.symbols": "najimi.conversion.rewriters.symbols",
    "app.convert.rewriters.width": "najimi.conversion.rewriters.width",
    "app.convert.sampling": "najimi.conversion.search.sampling",
    "app.convert.search": "najimi.conversion.search.viterbi",
    "app.convert.sieves": "najimi.conversion.search.pruning",
    "app.convert.tables": "najimi.conversion.tables.compiler",
    "app.convert.tokens": "najimi.conversion.tokens",
    "app.convert.weights": "najimi.conversion.weights",
    "app.errors": "najimi.errors",
    "app.evaluate": "najimi.evaluation",
    "app.evaluate.alignment": "najimi.evaluation.alignment",
    "app.evaluate.compare": "najimi.evaluation.paired",
    "app.evaluate.domains": "najimi.evaluation.domains",
    "app.evaluate.entropy": "najimi.evaluation.entropy",
    "app.evaluate.examples": "najimi.evaluation.examples",
    "app.evaluate.probe": "najimi.evaluation.probe",
    "app.evaluate.report": "najimi.evaluation.report",
    "app.evaluate.sampling": "najimi.evaluation.sampling",
    "app.evaluate.schema": "najimi.evaluation.schema",
    "app.evaluate.scores": "najimi.evaluation.scores",
    "app.evaluate.significance": "najimi.evaluation.significance",
    "app.evaluate.spreadsheet": "najimi.evaluation.spreadsheet",
    "app.evaluate.summary": "najimi.evaluation.summary",
    "app.jit": "najimi.jit",
    "app.lm": "najimi.lm",
    "app.lm.arpa": "najimi.lm.arpa",
    "app.lm.arpa_parser": "najimi.lm.arpa_parser",
    "app.lm.arrayfile": "najimi.lm.arrayfile",
    "app.lm.kneser_ney": "najimi.lm.kneser_ney",
    "app.lm.mixing": "najimi.lm.mixing",
    "app.lm.ngrams": "najimi.lm.ngrams",
    "app.lm.pruning": "najimi.lm.pruning",
    "app.lm.storage": "najimi.lm.storage",
    "app.lm.trigram": "najimi.lm.trigram",
    "app.lm.vocabulary": "najimi.lm.vocabulary",
    "app.progress": "najimi.progress",
    "app.service.alias_schemas": "app.service.versions.alias_schemas",
    "app.service.aliases": "app.service.versions.aliases",
    "app.service.backup": "app.service.ops.backup",
    "app.service.children": "app.service.subprocesses",
    "app.service.comparisons": "app.service.versions.comparisons",
    "app.service.converters": "app.service.conversion.converters",
    "app.service.dictionaries": "app.service.users.dictionaries",
    "app.service.feedback": "app.service.users.feedback",
    "app.service.finding": "app.service.queries",
    "app.service.first_start": "app.service.ops.first_start",
    "app.service.gate": "app.service.versions.gate",
    "app.service.housekeeping": "app.service.ops.housekeeping",
    "app.service.ingestion": "app.service.jobs.ingestion",
    "app.service.input_method": "app.service.conversion.input_method",
    "app.service.judging": "app.service.versions.evaluation",
    "app.service.keys": "app.service.auth.keys",
    "app.service.leases": "app.service.jobs.leases",
    "app.service.profiles": "app.service.users.profiles",
    "app.service.quotas": "app.service.auth.quotas",
    "app.service.startup": "app.service.ops.startup",
    "app.service.training": "app.service.jobs.training",
    "app.service.transfer": "app.service.versions.transfer",
    "app.service.user_schemas": "app.service.users.user_schemas",
    "app.store.records": "najimi.evaluation.records",
    "app.text": "najimi.text",
    "app.text.charsets": "najimi.text.encoding.charsets",
    "app.text.containers": "najimi.text.containers",
    "app.text.corpus": "najimi.text.corpus",
    "app.text.delimited": "najimi.text.delimited",
    "app.text.dictionaries": "najimi.text.dictionaries",
    "app.text.dictionaries.columns": "najimi.text.dictionaries.columns",
    "app.text.dictionaries.entries": "najimi.text.dictionaries.entries",
    "app.text.dictionaries.macos": "najimi.text.dictionaries.macos",
    "app.text.dictionaries.reading": "najimi.text.dictionaries.importer",
    "app.text.dictionaries.registry": "najimi.text.dictionaries.registry",
    "app.text.dictionaries.skk": "najimi.text.dictionaries.skk",
    "app.text.dictionaries.tabular": "najimi.text.dictionaries.tabular",
    "app.text.dictionaries.writing": "najimi.text.dictionaries.exporter",
    "app.text.encodings": "najimi.text.encoding.detection",
    "app.text.extensions": "najimi.text.encoding.extensions",
    "app.text.formats": "najimi.text.formats",
    "app.text.formats.aozora": "najimi.text.formats.aozora",
    "app.text.formats.columns": "najimi.text.formats.columns",
    "app.text.formats.detect": "najimi.text.formats.detect",
    "app.text.formats.found": "najimi.text.formats.found",
    "app.text.formats.json_lines": "najimi.text.formats.json_lines",
    "app.text.formats.markdown": "najimi.text.formats.markdown",
    "app.text.formats.prose": "najimi.text.formats.prose",
    "app.text.formats.segmented": "najimi.text.formats.segmented",
    "app.text.formats.table": "najimi.text.formats.table",
    "app.text.formats.workbook": "najimi.text.formats.workbook",
    "app.text.kana": "najimi.text.kana",
    "app.text.limits": "najimi.text.limits",
    "app.text.lines": "najimi.text.lines",
    "app.text.lookalikes": "najimi.text.encoding.lookalikes",
    "app.text.parts_of_speech": "najimi.text.parts_of_speech",
    "app.text.romaji": "najimi.text.romaji",
    "app.text.sentence": "najimi.text.sentence",
    "app.text.splitting": "najimi.text.splitting",
}

# By old path: the names that have changed too. One that is now elsewhere has its whole path.
RENAMED = {
    "app.adapt.judge": {"Judge": "Selector", "Mark": "HeldOutScore"},
    "app.adapt.online": {"Glossary": "UserDictionary", "Lesson": "Update", "study": "make_update"},
    "app.adapt.online.glossary": {"Glossary": "UserDictionary"},
    "app.adapt.online.growing": {"GrowingLexicon": "DynamicLexicon"},
    "app.adapt.online.lesson": {"Lesson": "Update", "study": "make_update"},
    "app.adapt.workbench": {"Workbench": "TrainingContext"},
    "app.convert.costs": {"end_in": "_end_in"},
    "app.convert.decoder": {"rescored": "with_costs"},
    "app.convert.input_method.bunsetsu": {
        "inflects": "najimi.conversion.dictionary.roles.inflects"
    },
    "app.convert.input_method.composition": {
        name: f"najimi.conversion.options.{name}"
        for name in ("Input", "SEGMENT_CANDIDATES", "MAX_SEGMENT_CANDIDATES")
    },
    "app.convert.input_method.personal": {"Personal": "User"},
    "app.convert.input_method.segments": {
        name: f"najimi.conversion.input_method.alternatives.{name}"
        for name in ("has_unknown_word", "is_invented")
    },
    "app.convert.outlook": {"guess_rest": "fill_heuristic"},
    "app.convert.sieves": {"sift_options": "select_options", "sift_pairs": "select_arcs"},
}


class OldPaths:
    """A finder and loader for `sys.meta_path`. Nothing is imported until it is asked for."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in MOVED:
            return None
        is_package = any(other.startswith(f"{name}.") for other in MOVED)
        return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Python's own kind of module will do."""

    def exec_module(self, old: ModuleType) -> None:
        new, renamed = import_module(MOVED[old.__name__]), RENAMED.get(old.__name__, {})
        if not renamed and not hasattr(old, "__path__"):
            sys.modules[old.__name__] = new
            return

        # Python sets a submodule on its package. On the new package, it would hide what now has
        # that name: `search` was a module, and is a package.
        def forward(name: str) -> Any:
            if (submodule := f"{old.__name__}.{name}") in MOVED:
                return import_module(submodule)
            module, _, name = renamed.get(name, name).rpartition(".")
            return getattr(import_module(module) if module else new, name)

        old.__doc__ = new.__doc__
        vars(old)["__getattr__"] = forward
