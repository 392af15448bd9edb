"""Each limit of s100_16_dsm, 0.1 % to either side. The limits are those of AISI S100-16 Table B4.1-1 and Appendix 2."""

import numpy as np
import pytest

from dsmcore.methods.catalogue.aisi import s100_16_dsm
from dsmcore.methods.conditions import THIN_LIGAMENT
from tests.support.made_up_columns import channel, holed_channel

# The made-up channel has t = 2 and R = 4, so a flat is its wall less 4 mm at each bend. Each case puts one at x.
CASES = [
    ("the web's w/t is above 500", 500, lambda x: {"H": 2 * x + 8}),
    ("a lipped flange's w/t is above 160", 160, lambda x: {"B": 2 * x + 8, "B2": 75}),
    ("a lipped flange's w/t is above 160", 160, lambda x: {"B2": 2 * x + 8}),
    ("an unstiffened wall's w/t is above 60", 60, lambda x: {"B": 200, "D": 2 * x + 4}),
    ("an unstiffened wall's w/t is above 60", 60, lambda x: {"section": "plain_c", "D": 0, "B": 2 * x + 4}),
    ("the inside radius is above 20·t", 20, lambda x: {"R": 2 * x + 2, "B": 150, "D": 60}),
    ("D/B is above 0.7", 0.7, lambda x: {"D": 75 * x, "D2": 20}),
    ("D/B is above 0.7", 0.7, lambda x: {"D2": 75 * x}),
    ("fy is above 655 MPa (95 ksi)", 95, lambda x: {"fy": 6.894757 * x}),
    ("a web has over 4 stiffeners", 4, lambda x: {"stiffeners_in_web": np.ceil(x)}),
    ("a lipped flange has over 2 stiffeners", 2, lambda x: {"stiffeners_in_flange": np.ceil(x)}),
]


@pytest.mark.parametrize(("reason", "limit", "changes"), CASES)
def test_a_column_is_in_scope_up_to_each_limit(reason, limit, changes):
    found = s100_16_dsm.predict(channel(**changes(limit * np.array([0.999, 1, 1.001]))))
    assert found.in_scope.tolist() == [True, True, False]
    assert found.note.tolist() == ["", "", reason]
    assert (found.Pn > 0).all()


def test_a_hole_gets_a_strength_until_it_is_as_long_as_Lcrd():
    found = s100_16_dsm.predict(holed_channel(hole_length=600 * np.array([0.999, 1.001]), hole_spacing=1000))
    assert np.isnan(found.Pn).tolist() == [False, True]
    assert found.note.tolist() == ["", *s100_16_dsm.no_rule]


def test_no_limit_is_left_out():
    assert {reason for reason, *_ in CASES} == s100_16_dsm.outside.keys() - THIN_LIGAMENT.keys()
