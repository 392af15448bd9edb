"""The working of users' own methods. The expected values are the formulas' own, worked by hand."""

import gc
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dsmcore import Constant, design_method, global_curve
from dsmcore.methods.catalogue.aisi import s100_16_dsm
from pipelines.explain.trace import follow
from pipelines.explain.working import working
from pipelines.units import Units
from tests.support.made_up_columns import channel, holed_channel

own = design_method("mine", citation="made up", scope="tests")


def lines_of(method, c=None, units=Units.si):
    return {line.what: line for line in working(method, c or channel(), units)[1]}


def knock_down(slenderness):
    """One over the slenderness, past 1."""
    return np.where(slenderness > 1, 1 / slenderness, 1.0)


@design_method("mine", citation="made up", scope="tests", constants={"a": Constant(0.9, low=0, high=2)})
def mine(c, a):
    grade = c.fy / 345
    flat, stress = c.H - 2 * c.R, c.Pcrl / c.A
    Pe = np.pi**2 * 200_000 * c.I2 / c.L**2
    stocky = knock_down(c.H / c.B)
    slender = knock_down(flat / c.t / 48)
    area = np.where(stress > c.fy, stocky, slender) * c.A
    area *= grade
    return a * np.minimum(area * c.fy, Pe)


def test_each_term_has_its_formula_value_and_unit():
    assert {what: line.value for what, line in lines_of(mine).items() if what} == {
        "grade = fy/345": "1",
        "flat = H − 2·R": "192 mm",
        "stress = Pcrl/A": "200 MPa",
        "Pe = π^2·200000·I2/L^2": "276.3 kN",
        "slender = knock_down(flat/t/48)": "0.5",
        "= 1/slenderness": "0.5",
        "area = slender·A": "375 mm²",
        "area = area·grade": "375 mm²",
        "Pn = a·min(area·fy, Pe)": "116.4 kN",
    }
    assert lines_of(mine)["area = slender·A"].remark == "since stress ≤ fy"
    assert lines_of(mine, units=Units.us)["stress = Pcrl/A"].value == "29.01 ksi"
    assert [(line.what, line.value) for line in working(mine, channel(), Units.si)[0]][-1] == ("a", "0.9")


def test_a_term_of_another_unit_is_not_converted_and_says_so():
    @own
    def per_length(c):
        line_load = c.Py / c.L
        return line_load * c.L

    assert lines_of(per_length, units=Units.us)["line_load = Py/L"].value == "125 (in N and mm)"


def test_a_lambda_is_followed():
    method = own(lambda c: 0.5 * global_curve(c.Py, np.inf))
    assert lines_of(method)["Pn = 0.5·global_curve(Py, ∞)"].value == "125 kN"


def test_a_method_without_source_still_shows_its_terms():
    space = {}
    exec("def typed(c):\n    half = c.Py / 2\n    return half", space)
    assert lines_of(own(space["typed"]))["half"].value == "125 kN"


def test_statements_that_did_not_run_are_not_shown():
    @own
    def careful(c):
        P = c.Py
        if c.perforated.any(): P = c.Py / 4  # noqa: E701  # fmt: skip
        try:
            P = {}["absent"]
        except KeyError:
            P = P / 2
        return P

    assert [*lines_of(careful)] == ["P = Py", "P = P/2", "Pn = P"]


def test_a_long_iteration_is_cut_off_and_says_so(monkeypatch):
    monkeypatch.setattr("pipelines.explain.trace.MOST_STEPS", 30)

    @own
    def slow(c):
        P = c.Py
        for _ in range(200):
            P = (P + c.Pcrl) / 2
        return P

    lines = working(slow, channel(), Units.si)[1]
    assert len(lines) < 35
    assert "cut off" in lines[-1].remark


def test_a_debuggers_hook_is_put_back_even_after_a_fault():
    before = sys.gettrace()
    with pytest.raises(ZeroDivisionError):
        follow(lambda c: 1 / 0, channel())
    assert sys.gettrace() is before


def test_what_the_garbage_collector_calls_is_no_part_of_the_working():
    def watcher(phase, info):
        return phase

    c, threshold = holed_channel(), gc.get_threshold()
    calm = [step.formula for step in follow(s100_16_dsm, c).walk()]
    gc.callbacks.append(watcher)
    gc.set_threshold(1)
    try:
        assert [step.formula for step in follow(s100_16_dsm, c).walk()] == calm
        assert gc.isenabled()
    finally:
        gc.set_threshold(*threshold)
        gc.callbacks.remove(watcher)


@settings(max_examples=15)
@given(*[st.floats(0.05, 20)] * 3, st.floats(0.5, 1))
def test_the_working_ends_at_the_prediction_on_every_branch(local, distortional, whole, net):
    c = holed_channel(Pcrl_h=250e3 * local, Pcrd_h=250e3 * distortional, Pcre_h=250e3 * whole, Pyn=250e3 * net)
    ends = [step.values[0].value for step in follow(s100_16_dsm, c).steps[0].steps if step.returned]
    assert len(ends) == 3
    assert min(ends) == s100_16_dsm.predict(c).Pn[0]


def test_a_text_in_a_function_is_not_taken_for_its_docstring():
    def undescribed(c):
        return np.where(c.ends == "fixed", c.Py, c.Pcrl)

    def described(c):
        """Half the load.

        This paragraph is not shown.
        """
        return undescribed(c) / 2

    calls = [step for step in follow(described, channel()).walk() if step.function]
    assert [call.about for call in calls] == ["Half the load.", ""]
