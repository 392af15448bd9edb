"""The design of `perforated_study`. The quotas and the named sections are R949's: Tables 2 to 5, and Section 2.1.1."""

import itertools
import math
import random
from collections import Counter

import pytest

from dsmcore.buckling.loads import elastic_loads
from pipelines.bundled import bundled_dir
from pipelines.simulate.jobs import job_of
from pipelines.simulate.study.cells import values_of
from pipelines.simulate.study.description import counts
from pipelines.simulate.study.design import MOST_DRAWS, Design, patterns
from pipelines.simulate.study.parents import SLENDERNESS_STEP, same_model
from pipelines.simulate.study.quotas import BAND_OF_HWF, QUOTAS, family_of, section_of
from pipelines.simulate.study.runner import require_same_design
from pipelines.simulate.study.sections import NAMED, shape_named
from pipelines.simulate.study.store import Store
from tests.support import ROOT

pytestmark = pytest.mark.xdist_group("study_design")
FOLDER = bundled_dir() / "perforated_study"


@pytest.fixture(scope="module")
def design():
    return Design(Store(FOLDER).parents)


@pytest.fixture(scope="module")
def rows(design):
    return design.rows()


def cell(design, row):
    band = BAND_OF_HWF[row.pattern.HWF] if row.pattern else 0
    return family_of(row.id), design.parents[row.stored]["series"], band


def test_the_rows_fill_r949s_counts(design, rows):
    wanted = {(*key, band): n for key, quota in QUOTAS.items() for band, n in enumerate(quota)}
    assert Counter(cell(design, row) for row in rows) == wanted
    assert len({row.id for row in rows}) == 60_132
    assert Counter(family_of(row.id) for row in rows) == {"C": 23_105, "Z": 23_223, "H": 5_962, "R": 4_169, "SC": 3_673}
    sections = {section_of(name): tuple(parent.values())[2:13] for name, parent in design.parents.items()}
    assert len(set(sections.values())) == 73 + 71 + 21 + 11 + 10


def test_named_sections_have_their_printed_slendernesses(design):
    for name, named in NAMED.items():
        if named.aim:
            parent = design.parents[f"{name}-l1"]
            # A hat's printed ratios fix its λd, and at fy = 450 MPa it is 2 % above the printed one.
            slack = 0.03 if family_of(name) == "H" else 0.015
            assert float(parent["lambda_l"]) == pytest.approx(named.aim[0], rel=0.015), name
            assert float(parent["lambda_d"]) == pytest.approx(named.aim[1], rel=slack), name


def test_parents_have_the_lengths_of_their_series(design):
    for parent in random.Random(1).sample(list(design.parents.values()), 6):
        column = job_of(values_of(parent)).column
        loads = elastic_loads(column)
        if parent["series"] == "long":
            k = int(parent["id"].split("-g")[1][0])
            step = SLENDERNESS_STEP[family_of(parent["id"])]
            assert math.sqrt(loads.Py / loads.Pcre) == pytest.approx(k * step, rel=0.01)
        else:
            assert column.L == pytest.approx(4 * loads.Lcrd if column.braced else 3 * loads.Lcrl, rel=0.01)
        assert column.braced == (parent["series"] == "distortional")


def test_the_seed_draws_the_stored_sections_again(design):
    for name in ("C3", "Z9", "H5", "R2", "SC8"):
        assert shape_named(name) == job_of(values_of(design.parents[f"{name}-l1"])).column.shape


def reversed_in(parent, *modes):
    return parent | {f"imperfection_{mode}_mm": str(-float(parent[f"imperfection_{mode}_mm"])) for mode in modes}


def test_mirror_images_are_found_and_none_is_drawn(design):
    zed, twisting, bowing = (design.parents[name] for name in ("Z21-g1a", "C68-g1a", "C32-g2a"))
    assert same_model(zed, reversed_in(zed, "local", "distortional", "global"))
    assert same_model(twisting, reversed_in(twisting, "global"))
    assert not same_model(bowing, reversed_in(bowing, "global"))
    for names in (("C68-g1a", "C68-g1b"), ("Z21-l1", "Z21-l2"), ("C32-l1", "C32-l2", "C32-l3", "C32-l4")):
        assert not any(same_model(*map(design.parents.get, pair)) for pair in itertools.combinations(names, 2))


def test_holes_fit_and_no_parent_has_the_same_holes_twice(design, rows):
    seen = set()
    for row in rows:
        if holes := row.pattern:
            L = 10 * int(design.parents[row.stored]["L_mm"])
            count = max(1, L // holes.pitch)
            assert (count - 1) * holes.pitch + holes.length + holes.width <= L
            seen.add((row.parent_id, holes.width, holes.length, holes.pitch if count > 1 else None))
    assert len(seen) == 58_626
    for row in rows[::200]:
        assert (job_of(values_of(design.inputs(row))).column.holes is None) == (row.pattern is None)


def test_the_patterns_of_a_stub_worked_by_hand():
    """L = 200 and w = 80: lengths of 40, 80 and 120 leave 40 at each end, and none has room for a second hole."""
    wide = [p for p in patterns({"L_mm": "200", "full_hole_mm": "100"}) if p.HWF == 0.8]
    assert [(p.name, p.length, p.pitch) for p in wide] == [
        ("w8-l0.5-s1", 400, 1200),
        ("w8-l1-s1", 800, 1600),
        ("w8-l1.5-s1", 1200, 2000),
    ]


@pytest.mark.parametrize("count", [2_000, 10_000, 40_000])
def test_every_prefix_is_a_balanced_sample_with_parents_first(design, rows, count):
    prefix = rows[:count]
    place = {row.id: k for k, row in enumerate(prefix)}
    assert all(place[row.parent_id] <= k for k, row in enumerate(prefix))
    some, every = ([row for row in part if row.pattern] for part in (prefix, rows))
    share = len(some) / len(every)
    for group, most in (
        (lambda row: (*cell(design, row), row.pattern.HWF), lambda n: 4),
        (lambda row: section_of(row.id), lambda n: 8),
        (lambda row: row.pattern.name, lambda n: 4 * math.sqrt(n) + 1),
    ):
        found = Counter(map(group, some))
        assert all(abs(found[key] - share * n) <= most(share * n) for key, n in Counter(map(group, every)).items())


def test_a_failure_adds_one_row_and_takes_no_other_away(design, rows):
    failed = {row.id for row in random.Random(2).sample([row for row in rows if row.pattern], 600)}
    after = design.rows(failed)
    assert {row.id for row in rows} - {row.id for row in after} == failed
    assert Counter(cell(design, row) for row in after) == Counter(cell(design, row) for row in rows)


def test_a_failed_parent_is_drawn_again_with_its_children(design, rows):
    name = "C43-g2a"
    after = {row.id: row for row in design.rows({name})}
    assert set(after) == {row.id.replace(name, f"{name}.2") for row in rows}
    first, second = (values_of(cells) for cells in (design.parents[name], design.inputs(after[f"{name}.2"])))
    assert 1.02 <= second["L_mm"] / first["L_mm"] < 1.025
    assert second["parent_id"] == f"{name}.2"
    assert abs(second["imperfection_global_mm"]) == pytest.approx(second["L_mm"] / 1000)
    hopeless = design.rows({name, *(f"{name}.{k}" for k in range(2, MOST_DRAWS + 1))})
    assert len(hopeless) == 60_131
    assert not any(row.stored == name for row in hopeless)


def test_the_stored_rows_are_the_designs_and_both_readmes_count_them(design):
    sealed, _ = Store(FOLDER).read()
    require_same_design(design, sealed)
    count = sum(not row.get("failure") for row in sealed.values())
    readme = (FOLDER / "README.md").read_text(encoding="utf-8")
    assert count == 60_132
    assert "holds 60,132 columns" in readme
    assert counts(Store(FOLDER).parents, list(sealed.values())) in readme
    top = (ROOT / "README.md").read_text(encoding="utf-8")
    assert top.count("<!-- study count -->") == top.count(f"<!-- study count -->{count:,}<!-- end -->") >= bool(count)
