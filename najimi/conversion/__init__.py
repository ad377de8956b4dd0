"""From a reading to its candidates, and from text back to words. Start at `converter`.

what a version holds     model, weights, base
what the search reads    dictionary/, tables/
the search               search/
text back to words       analysis/
around the search        input_method/, rewriters/
"""
