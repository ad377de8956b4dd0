"""What follows the search: stages that each change the totals of its best paths.

A new stage is one file, and one line in `stages_of`.
"""

from najimi.conversion.model import Model
from najimi.conversion.reranking.context_stage import ContextStage
from najimi.conversion.reranking.ranker import Stage


def stages_of(model: Model) -> tuple[Stage, ...]:
    return (ContextStage(model.context.tables),) if model.context else ()
