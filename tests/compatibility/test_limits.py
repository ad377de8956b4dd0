"""What a release refuses that an earlier one took. No working client reaches any of these."""

import pytest

import najimi


def test_a_correction_whose_text_spells_no_part_of_its_reading():
    """Release 0.2.0 wrote the whole phrase as that text."""
    with pytest.raises(najimi.InputError, match="spells neither the reading nor a part"):
        najimi.adapt([("しんせいしょのけっさいをまつ", "承認")], "correct")
