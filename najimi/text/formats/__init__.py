"""One reader for each form that a corpus takes. `detect.py` chooses among them."""
