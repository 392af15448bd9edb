"""Faults planted in a sound rule are found by sweeping made-up columns through their real elastic loads."""

import re
from functools import partial

import numpy as np
import pandas as pd
import pytest

from dsmcore import design_method
from dsmcore.methods.catalogue.aisi import s100_16_dsm
from pipelines.ingest.reader import read_frame
from pipelines.scorecard.sweeps import CAP, EXISTS, JUMP, NO_HOLE, sweep
from pipelines.scorecard.variations import Variations, representatives
from pipelines.settings import Settings
from pipelines.stages.buckling import elastic_loads
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.fits.rule import RuleRefit

CHANNEL = {"section": "lipped_c", "H_mm": 100, "B_mm": 50, "D_mm": 14, "t_mm": 2, "ends": "fixed", "fy_MPa": 350}
HOLES = {"hole_shape": "rectangular", "hole_width_mm": 40, "hole_length_mm": 50, "hole_spacing_mm": 300}


@pytest.fixture(scope="module")
def faults(tmp_path_factory):
    """The faults of s100_16_dsm times a factor, by check."""
    solve = partial(elastic_loads, cache_dir=tmp_path_factory.mktemp("cache"))
    table = pd.DataFrame([CHANNEL | HOLES | {"id": "holed", "L_mm": 1500, "Pcrl_kN": 1}])
    specimens = read_frame(table, "made_up").specimens
    columns = SolvedSpecimens(specimens, solve(specimens), Settings())
    variations = Variations(columns, representatives(columns.arrays, np.ones(1, bool)), solve)

    def swept(factor, inherited=False, **conditions):
        @design_method("mine", citation="Made up", scope="Any", **conditions)
        def mine(c):
            return np.minimum.reduce(list(s100_16_dsm(c).values())) * factor(c)

        sweeps = sweep(variations, lambda rows: RuleRefit(mine).method(np.zeros((0, len(rows))), {}, {}))
        return {check: found[0].message for check in sweeps.judged if (found := sweeps.found(check, inherited))}

    return swept


def test_the_codes_rule_passes_and_a_users_own_load_is_left_out(faults):
    assert faults(lambda c: np.where(c.Pcrl == 1000, -1, 1)) == {}


@pytest.mark.parametrize(
    ("factor", "check", "words"),
    [
        (lambda c: 200 / c.fy, "rises with fy", r"falls by .* as fy grows from 200 MPa to 700 MPa"),
        (lambda c: np.minimum(c.L / 1500, 1), "falls with L", r"rises by .* as L grows from 600 mm"),
        (lambda c: 0.5 + 0.5 * c.HWF, "falls with hole size", r"rises by .* as hole width grows .*HWF"),
        (lambda c: 1.2, CAP, r"above Pyn .*least of it and c.Pyn"),
        (lambda c: np.where(c.perforated, 0.95, 1), NO_HOLE, r"-5.0% from that without holes"),
        (lambda c: np.where(c.HWF > 0.5, 0.97, 1), JUMP, r"jumps by -3.\d% at hole width = .*HWF 0.50"),
    ],
)
def test_a_planted_fault_is_named_and_nothing_else(faults, factor, check, words):
    found = faults(factor)
    assert list(found) == [check]
    assert re.search(words, found[check])
    assert "lipped_c holed of made_up" in found[check]


@pytest.mark.parametrize("seed", range(4))
def test_a_jump_of_two_per_cent_is_placed_wherever_it_lies_on_a_steep_curve(faults, seed):
    at = np.random.default_rng(seed).uniform(700, 3600)
    message = faults(lambda c: np.where(c.L > at, 0.98, 1) * 600 / c.L)[JUMP]
    assert float(re.search(r"L = ([\d.]+) mm", message)[1]) == pytest.approx(at, rel=0.002)


def test_a_kink_and_a_steep_slope_are_no_jumps(faults):
    assert faults(lambda c: np.minimum(1, (1700 / c.L) ** 6) * (1 - 0.3 * np.sqrt(c.HWF / 20))) == {}


def test_a_step_of_the_inputs_is_put_down_to_them(faults):
    def factor(c):
        return 0.96**c.hole_count

    assert JUMP not in faults(factor)
    assert "hole_count" in faults(factor, inherited=True)[JUMP]


def test_nothing_is_judged_beyond_the_rules_own_limits(faults):
    assert faults(lambda c: np.where(c.fy > 500, 0.8, 1), outside={"fy is above 500": lambda c: c.fy > 500}) == {}


def test_a_negative_strength_and_an_error_are_failures(faults):
    assert "negative, zero or no finite number at fy = 6" in faults(lambda c: np.where(c.fy > 600, -1, 1))[EXISTS]
    message = faults(lambda c: {True: 1}[bool(c.fy.max() < 600)])[EXISTS]
    assert re.search(r"as fy is swept, method mine failed: KeyError.*test_sweeps.py, line \d+", message)
