"""From a reading to its candidates, and from text back to words. Start at `converter`.

The parts are layers, which `pyproject.toml` lists in full. From the top:

around the search        input_method/, with its sources/
one conversion           converter, request, offers, collocations, scope
after the search         reranking/
text back to words       analysis/
the search               search/, tables/
what a version holds     model, layer, weights, corrections, context_model/
the language             rewriters/, numbers/, dictionary/
"""
