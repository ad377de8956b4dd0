"""How numbers and their counters are said and written.

The trigram knows a number only by its class, which is its spelling, and a counter only in its plain
form. So さんぼん, ろっぽん and 25ほん all teach it the same thing:

    三本 = <kanji_number> 本/ほん        P(三本 | history) = P(<kanji_number> 本 | history) * P(3)
"""
