"""A study file's mistakes, and its arithmetic against Python's own."""

import tomllib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from pipelines.errors import UserError
from pipelines.plan.expressions import MOST_CHARACTERS, parse
from pipelines.plan.rules import Drawn
from pipelines.plan.study_file import study_of

SOUND = dict(section="lipped_c", ends="fixed", H_mm=100, B_mm=50, D_mm=12, t_mm=1.5, L_mm=900, fy_MPa=350)  # noqa: C408


@given(st.floats(0.1, 9), st.floats(0.1, 9))
def test_arithmetic_is_pythons(a, b):
    expression = parse("-a ** 2 + max(a, b, 3) / sqrt(b) if 1 < a <= b or not b > 2 else floor(a) % 2")
    expected = -(a**2) + max(a, b, 3) / b**0.5 if 1 < a <= b or not b > 2 else int(a) % 2
    assert expression.names == {"a", "b"}
    assert expression.evaluate({"a": np.array([a]), "b": np.array([b])}.get) == approx([expected])


def test_a_tower_of_powers_overflows_at_once():
    assert parse("9**9**9**9").evaluate(None) == np.inf


def test_the_deepest_expression_that_is_allowed_has_a_value():
    assert parse("-" * (MOST_CHARACTERS - 1) + "1").evaluate(None) == -1
    with pytest.raises(UserError, match="characters"):
        parse("-" * MOST_CHARACTERS + "1")


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os')",
        "a.real",
        "a[0]",
        "lambda: 1",
        "[1]",
        "(a := 1)",
        "f'{a}'",
        "min(*a)",
        "abs(x=1)",
        "1j",
        "None",
    ],
)
def test_nothing_but_arithmetic_is_parsed(text):
    with pytest.raises(UserError):
        parse(text)


@pytest.mark.parametrize(
    ("distribution", "numbers", "mean", "deviation"),
    [
        ("uniform", (50, 80), 65, 30 / 12**0.5),
        ("normal", (350, 30), 350, 30),
        ("lognormal", (350, 100), 350, 100),
        ("choice", (1.0, 3.0), 2, 1),
    ],
)
def test_a_draw_has_the_moments_of_its_distribution(distribution, numbers, mean, deviation):
    values = Drawn(distribution, numbers, 1).quantile((np.arange(20_000) + 0.5) / 20_000)
    assert [values.mean(), values.std()] == approx([mean, deviation], rel=1e-3)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ('D_mm = "0.2 * Bmm2"', "cannot use Bmm2: did you mean B_mm"),
        ('D_mm = "0.2 * B2_mm"', "give it a value in this series"),
        ('D_mm = "0.2 * B"', "B needs its unit: write B_mm"),
        ('D_mm = "0.2 *"', "not an expression"),
        ('D_mm = "B_mm ^ 2"', r"with \*\*"),
        ('D_mm = "sin(B_mm)"', "no function sin"),
        ('D_mm = "0.01 * Lcrd_mm"', "goes in a circle"),
        ('L_mm = "Pcrd_kN"', "only keep can use it"),
        ("L_mm = { lambda_c = 1 }\nfy_MPa = { lambda_d = 1 }", "goes in a circle"),
        ("L_mm = { lambda_d = 1 }", "cannot be solved for lambda_d"),
        ("fy_MPa = { lambda_d = -1 }", "above 0"),
        ("lambda_d = 1", "solved for"),
        ("hole_widht_mm = 30", "no input field.*did you mean hole_width_mm"),
        ("keep = \"ends != 'pined'\"", "did you mean pinned"),
        ("keep = \"'Lipped C' == section\"", "did you mean lipped_c"),
        ("keep = \"H_mm == '100'\"", "mixes text with numbers"),
        ("braced = true\nkeep = \"braced == 'yes'\"", "write braced, or not braced"),
        ("seed = 4", "first line"),
        ("sample = 3", "did you mean samples"),
        ("fy_ksi = 50", "given twice"),
        ("P_u_kN = 50", "cannot be planned"),
        ("H_mm = []", "at least one value"),
        ("H_mm = nan", "not a number"),
        ("H_mm = { unifrom = [1, 2] }", "did you mean uniform"),
        ("H_mm = { uniform = [80, 50] }", "impossible"),
        ("H_mm = { normal = 80 }", "mean, standard deviation"),
        ("ends = { uniform = [1, 2] }", "only choice"),
        ("samples = 0", "whole number of 1 or more"),
        ('sections = "absent.csv"', "absent.csv"),
        ("t_mm = [1, 2]\ncases = [{ t_mm = 3 }]", "varies both in cases and in t_mm"),
        ("samples = 1_000_000_000_000", "a plan may have 200,000"),
        ("samples = 1000\nsections = 1000", "at least 1,000,000 columns"),
    ],
)
def test_a_mistake_is_named_before_anything_is_solved(tmp_path, lines, message):
    with pytest.raises(UserError, match=f"series 'a': .*{message}"):
        study_of({"series": [{"name": "a"} | SOUND | tomllib.loads(lines)]}, tmp_path)


def test_crossed_lists_are_counted_before_they_are_made(tmp_path):
    case = {name: list(range(1, 101)) for name in ("H_mm", "B_mm", "D_mm", "t_mm", "L_mm")}
    with pytest.raises(UserError, match="at least 10,000,000,000 columns"):
        study_of({"series": [SOUND | {"length": [case]}]}, tmp_path)
