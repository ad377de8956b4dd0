"""From a reading to its candidates, and from text back to words. Start at `converter`.

what a version holds     model, weights, base
what the search reads    dictionary, lexicon, tables, hashing, ngram_table, followers
the search               decoder, then the kernels: matches, outlook, search, sieves, lattice, nbest
text back to words       analysis, readings, alignment
around the search        input_method/, rewriters/
"""
