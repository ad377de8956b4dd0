"""Splits a candidate's score among the models that gave it, word by word.

Each part is the difference between two scorers, so the parts cannot drift from the search's score.
"""

import numpy as np

from najimi.conversion.candidate import Candidate
from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.hashing import frozen, string_keys
from najimi.conversion.request import Request
from najimi.conversion.reranking import without_second_pass
from najimi.conversion.reranking.context_stage import (
    ContextStage,
    context_costs,
    word_costs,
    words_around,
)
from najimi.conversion.reranking.ranker import POOL
from najimi.conversion.search.costs import (
    ADDED,
    DICTIONARY,
    LAYER,
    NUMBER,
    PERSONAL,
    STEP,
    TEAM,
    Edges,
    Scorer,
)
from najimi.conversion.search.decoder import Paths, kept, with_costs
from najimi.conversion.search.nbest import PATH
from najimi.conversion.tables.compiler import SCALE_BITS, Tables, rows_of
from najimi.conversion.tokens import CLASS_TOKENS
from najimi.evaluation.explanation.schema import Explained, ExplainedWord, Parts, Source
from najimi.lm.arrayfile import Array

HISTORY = 2  # The words before one that its first-pass cost depends on.
SOURCES: dict[int, Source] = {
    DICTIONARY: "dictionary",
    ADDED: "base",
    LAYER: "version",
    PERSONAL: "user",
    TEAM: "user",
    NUMBER: "number",
}


SecondPassCosts = dict[str, int]  # By text. Empty for a version that has no second pass.


def second_pass_costs(request: Request) -> SecondPassCosts:
    """What it holds against each candidate, beside the one that it chose."""
    ranker, query = request.ranker, request.query
    if len(earlier := without_second_pass(ranker.stages)) == len(ranker.stages):
        return {}
    paths = kept(ranker.best_paths(query, POOL))
    before = ranker._replace(stages=earlier).scored(query, paths).found["total"]
    costs = dict(zip(paths.texts(), (paths.found["total"] - before).tolist(), strict=True))
    if restyler := request.restyler:
        return {restyler.text(t, query.reading): c for t, c in reversed(costs.items())} | costs
    return costs


def explained(request: Request, second_pass: SecondPassCosts, candidate: Candidate) -> Explained:
    by_word = _costs(request, second_pass, candidate)
    parts = _scores({name: costs.sum() for name, costs in by_word.items()})
    if placement := round(candidate.score - sum(parts.values()), 6):
        parts["placement"] = placement
    classes = string_keys(CLASS_TOKENS).tolist()
    words = [
        ExplainedWord(
            **word._asdict(),
            source="characters" if key in classes else SOURCES.get(source, "none"),
            parts=_scores({name: costs[at] for name, costs in by_word.items()}),
        )
        for at, (word, (key, source)) in enumerate(
            zip(candidate.words, candidate.path[["key", "source"]].tolist(), strict=True)
        )
    ]
    return Explained(text=candidate.text, score=candidate.score, parts=parts, words=words)


def parts_of(request: Request, second_pass: SecondPassCosts, candidate: Candidate) -> Parts:
    return _scores({name: c.sum() for name, c in _costs(request, second_pass, candidate).items()})


def _scores(costs: dict[str, int]) -> Parts:
    return {name: -int(cost) / COST_PER_NAT for name, cost in costs.items()}


def _costs(
    request: Request, second_pass: SecondPassCosts, candidate: Candidate
) -> dict[str, Array]:
    path, compared = candidate.path, second_pass.get(candidate.text, 0)
    (scorer, stages), edges, static = request.ranker, request.query.edges, request.layers.static
    shared, base = scorer._replace(user_weights=static.user_weights), request.base.scorer
    base = base if base.tables.numbers.is_used == request.folds_numbers else static
    by_base, by_version, by_user = (_first_pass(s, edges, path) for s in (base, shared, scorer))
    dictionary = _dictionary(base.tables, edges, path)
    context = (_context(stage, edges, path) for stage in stages if isinstance(stage, ContextStage))
    return {
        "dictionary": dictionary,
        "trigram": by_base - dictionary,
        "context_model": next(context, np.zeros(len(path), np.int64)),
        **({"second_pass": _adding_up(np.zeros(len(path), int), compared)} if second_pass else {}),
        "version": by_version - by_base,
        "user": by_user - by_version,
    }


def _first_pass(scorer: Scorer, edges: Edges, path: Array) -> Array:
    steps = np.frombuffer(edges.lead.tobytes() + path.tobytes(), STEP)
    costs = np.zeros(len(path), np.int64)
    for word, at in enumerate(range(len(edges.lead), len(steps))):
        tail = edges.tail if word == len(path) - 1 else edges.tail[:0]
        around = Edges(frozen(steps[max(at - HISTORY, 0) : at]), tail)
        costs[word] = with_costs(scorer, around, _alone(steps[at : at + 1])).found["total"][0]
    return costs


def _dictionary(tables: Tables, edges: Edges, path: Array) -> Array:
    """With the adjustments to its costs that were learned with the base."""
    steps = np.frombuffer(edges.lead[-1:].tobytes() + path.tobytes() + edges.tail.tobytes(), STEP)
    connections = tables.connections[steps["right"][:-1], steps["left"][1:]]
    both = np.stack([connections, steps["cost"][1:]]).astype(np.int64)
    costs = (both * tables.scale >> SCALE_BITS).sum(axis=0)
    costs += tables.tokens["adjustment"][rows_of(tables.rows, steps["key"][1:])]
    return _adding_up(costs[: len(path)], costs.sum())


def _context(stage: ContextStage, edges: Edges, path: Array) -> Array:
    around = words_around(edges)
    total = context_costs(stage.tables, around, path, _alone(path).found)[0]
    return _adding_up(word_costs(stage.tables, around, path), total)


def _adding_up(costs: Array, total: int) -> Array:
    """What belongs to no one word goes to the last."""
    costs[-1:] += total - costs.sum()
    return costs


def _alone(path: Array) -> Paths:
    return Paths(np.array([(0, 0, len(path), 0)], PATH), path, "")
