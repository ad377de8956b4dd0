"""What a mistyped reading meant, by the noisy channel: a reading's score, less its slip's cost.

`slips` lists what each slip of the finger does to kana. `screening` estimates every slip that the
reading could hold. `detection` searches the likeliest few, which `sources.typos` then offers.
"""
