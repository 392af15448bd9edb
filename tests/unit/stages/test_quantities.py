"""Each quantity is declared once. These tests fail if a new one is missing from any file that it needs."""

import re
from dataclasses import asdict, fields

import numpy as np
import pandas as pd
import pytest

import dsmcore
from dsmcore.methods.dimensions import POWERS
from dsmcore.quantities import INPUTS, QUANTITIES, SOLVED, UNIT_OF, Input, column_name
from dsmcore.sections.holes import hole_count
from pipelines.columns import HOLE_COLUMNS, MEMBER_COLUMNS, SHAPE_COLUMNS, column_of
from pipelines.schema.specimens import SPECIMENS
from pipelines.settings import Settings
from pipelines.stages.buckling import elastic_loads
from pipelines.stages.features.arrays import column_arrays
from tests.support import ROOT

ROW = {"dataset": "made_up", "id": "M", "section": "lipped_c", "ends": "fixed", "fy_MPa": 350.0, "E_MPa": 2e5}
ROW |= {"H_mm": 100.0, "B_mm": 50.0, "D_mm": 12.0, "t_mm": 1.5, "R_mm": 3.0, "L_mm": 1500.0, "has_geometry": True}
ROW |= {"perforated": True, "hole_shape": "slotted", "hole_width_mm": 30.0, "hole_length_mm": 60.0}


@pytest.fixture(scope="module")
def loads():
    return asdict(dsmcore.elastic_loads(column_of(ROW)))


def test_the_solved_quantities_are_the_fields_of_elastic_loads():
    names = {field.name for field in fields(dsmcore.ElasticLoads)}
    assert names - {"local_rule", "distortional_rule", "flags"} == set(SOLVED)


def test_each_solved_quantity_reaches_a_method_through_the_tables(loads):
    rows = pd.DataFrame([ROW])
    c = column_arrays(rows, elastic_loads(rows), Settings())
    for name in SOLVED:
        assert loads[name] is not None, f"the solver gives no {name} for a lipped channel with a hole"
        assert getattr(c, name)[0] == (pytest.approx(loads[name], rel=1e-12) if name in UNIT_OF else loads[name]), name


def test_each_solved_quantity_has_the_unit_that_it_declares(loads):
    """Dimensional analysis, on a similar column: twice as large, and of a steel three times as strong and stiff."""
    factors = {"mm": 2, "MPa": 3}
    similar = ROW | {name: ROW[name] * by for unit, by in factors.items() for name in ROW if name.endswith(unit)}
    scaled = asdict(dsmcore.elastic_loads(column_of(similar)))
    for name in SOLVED.keys() & UNIT_OF.keys():
        length, stress = POWERS[UNIT_OF[name]]
        assert scaled[name] == pytest.approx(loads[name] * 2**length * 3**stress, rel=1e-4), name


def test_each_input_quantity_and_each_argument_of_a_column_is_stored():
    wanted = {*map(column_name, INPUTS), *SHAPE_COLUMNS.values(), *HOLE_COLUMNS.values(), *MEMBER_COLUMNS.values()}
    assert wanted - set(SPECIMENS.columns) == set()


def test_each_stored_length_says_how_a_sensitivity_study_varies_it():
    lengths = {field.name for field in SPECIMENS.fields if field.unit == "mm" and field.type == "float"}
    only_recorded = {"r_inner_mm", "t_specified_mm"}
    assert lengths - only_recorded - set(map(column_name, INPUTS)) == set(), "declare it in dsmcore/quantities.py"
    with pytest.raises(ValueError, match="which kind of length"):
        Input("mm", "A hole's corner radius.")


def test_the_manual_lists_every_quantity():
    page = (ROOT / "docs/reference/methods.md").read_text(encoding="utf-8")
    listed = " ".join(re.findall(r"`([^`]+)`", page.split("## Quantities")[1].split("\n## ")[0])).split()
    assert set(QUANTITIES) - set(listed) == set(), "add it under Quantities in docs/reference/methods.md"


def test_a_whole_number_of_spacings_survives_a_conversion_of_units():
    assert list(hole_count([36 * 25.4, 100, 100], [1.2 * 25.4, 400, np.nan])) == [30, 1, 1]


@pytest.mark.parametrize("rows", [slice(None), [1], 0, np.array([True, False])])
def test_a_method_cannot_make_its_arrays_writeable(rows):
    given = np.array([1.0, 2.0])
    c = dsmcore.ColumnArrays(Py=given)
    for values in (c.Py, c.Pyn, c.D, c[rows].Py, c.replace(t=1).Py):
        with pytest.raises(ValueError, match="WRITEABLE"):
            values.flags.writeable = True
    given[0] = 5  # the caller's array is still the caller's
    assert c.Py[0] == 1
