"""What follows the search: stages that each change the totals of its best paths.

A new stage is one file, and one line in `stages_of`.
"""

from collections.abc import Iterator

from najimi.conversion.model import Model
from najimi.conversion.reranking.context_stage import ContextStage
from najimi.conversion.reranking.ranker import Stage
from najimi.conversion.reranking.second_pass import SecondPass
from najimi.conversion.search.costs import Scorer


def stages_of(model: Model, static: Scorer) -> Iterator[Stage]:
    if model.context:
        yield ContextStage(model.context.tables)
    if model.network:
        yield SecondPass(model.network, static)


def without_second_pass(stages: tuple[Stage, ...]) -> tuple[Stage, ...]:
    return tuple(stage for stage in stages if not isinstance(stage, SecondPass))
