"""A run from stored results gives what a fresh run gives, and computes no more than it must."""

import random
import shutil
from functools import partial

import pandas as pd
import pytest

from pipelines import workers
from pipelines.assets.launch import recalibrate
from pipelines.engine import scopes
from pipelines.engine.publishing import PUBLISHED
from pipelines.frames import stacked
from pipelines.ingest.reader import ingest
from pipelines.lake.checksums import damaged_files, files_in, read_checksums
from pipelines.lake.result_cache import ResultCache
from pipelines.lake.sharing import is_shared
from pipelines.schema.registry import TABLES
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.fits import fit
from pipelines.stages.phi import calibrate
from pipelines.stages.predictions import predict
from tests.support import whole_runs
from tests.support.engines import computed, made_up_data_set, running, tables
from tests.support.studies import study_in


@pytest.fixture
def study(tmp_path):
    with study_in(tmp_path) as study:
        made_up_data_set(study.raw / "b", "fe")
        yield study


def edits(study, rng):
    def number():
        return round(rng.uniform(0.7, 0.99), 3)

    def some():
        return rng.choice(sorted(study.raw.iterdir()))

    def remove():
        made_up_data_set(study.raw / "d", strength=number())
        shutil.rmtree(some())

    extra = [{"ratio_theirs": number()}, {"Lab": "x"}, {"lab": 1.5}]
    return [
        lambda: made_up_data_set(some(), rng.choice(["test", "fe", None]), rng.randint(5, 9), number()),
        lambda: made_up_data_set(study.raw / "c", "test", strength=number(), extra=rng.choice(extra)),
        remove,
        lambda: study.set(**{rng.choice(["target_phi", "target_phi_lsd"]): number(), "bases": ["aisi_lsd", "r949"]}),
        lambda: study.set(hsf_cap=10 * number(), methods=["[mt]*", "yr19"]),
        lambda: study.set(distortional_load="signature"),
        lambda: study.method(number()),
        *(partial(study.factors[way], 0.5) for way in rng.sample(sorted(study.factors), 2)),
    ]


def hold_to_fresh_runs(study, seed):
    """Every kind of edit once, in a random order and with random values."""
    rng = random.Random(seed)
    with running(study.project) as engine:
        engine.everything()
    chosen = edits(study, rng)
    for edit in rng.sample(chosen, len(chosen)):
        edit()
        with running(study.project) as engine, running(study.fresh()) as fresh:
            found, expected = tables(engine), tables(fresh)
        assert len(fresh.computed) == len(fresh.everything())
        for name in PUBLISHED:
            pd.testing.assert_frame_equal(found[name], expected[name], check_exact=True, obj=name)


def test_after_each_random_edit_the_tables_equal_a_fresh_runs(study):
    hold_to_fresh_runs(study, seed=0)


def in_memory(found, settings):
    """The tables from one call of each stage on all the data sets and methods."""
    columns, ids = SolvedSpecimens(found["specimens"], found["buckling"], settings), found["methods"]["method"].tolist()
    fitted = fit(columns, only=ids)
    predictions = stacked([predict(columns, [id for id in ids if id not in fitted.rules]), fitted.predictions])
    inputs = columns, found["features"], predictions
    phi = calibrate(*inputs, found["datasets"])
    sensitivities = whole_runs.sensitivities(columns, fitted.rules)
    return {
        "predictions": predictions,
        "fits": fitted.fits,
        "phi": phi,
        "sensitivities": sensitivities[sensitivities["method"].isin(ids)],
        "weak_regions": whole_runs.weak_regions(*inputs, found["datasets"]),
        **whole_runs.partial_factors(*inputs, found["datasets"], sensitivities),
        **whole_runs.compare(*inputs, phi),
    }


def test_dividing_the_steps_changes_no_row(study, monkeypatch):
    monkeypatch.setattr(scopes, "PREDICTIONS_PER_BATCH", 60)
    study.set(methods=["mine", "theirs", "s100_07_ewm", "en1993_1_3", "yr0[12]", "dsmcal_1"])
    made_up_data_set(study.raw / "c", "test", rows=30, strength=0.9, extra={"ratio_theirs": 1.1, "lab": "x"})
    made_up_data_set(study.raw / "d", None, strength=1.1)
    (study.raw / "ratios_alone.csv").write_text("id,section,ratio_theirs\na,hat,1.1\nb,hat,0.9\nc,hat,1.0\n")
    (study.raw / "no_load.csv").write_text("section,H_mm,B_mm,t_mm,L_mm,ends,fy_MPa\nplain_c,90,50,2,900,fixed,350\n")
    with running(study.project) as engine:
        found = tables(engine)
    assert len([scope for scope in computed(engine)["calibrate_phi"] if scope.name == "all_tests"]) > 3
    for name, expected in in_memory(found, study.project.settings).items():
        keys = list(TABLES[name].key or TABLES[name].columns)
        text = {field.name: "str" for field in TABLES[name].fields if field.type == "text"}
        ours, theirs = (table.astype(text).sort_values(keys, ignore_index=True) for table in (found[name], expected))
        pd.testing.assert_frame_equal(ours, theirs, rtol=1e-9, check_dtype=False, obj=name)


@pytest.mark.parametrize("other", [{"lab": "y"}, {"Lab": "y"}, {"lab": 2.5}, {"lab": None}])
def test_data_sets_read_apart_are_as_if_read_together(study, other):
    made_up_data_set(study.raw / "a", extra={"lab": "x"})
    made_up_data_set(study.raw / "c", extra=other)
    expected = ingest(study.project.sources())
    assert "repeated_specimen" in set(expected.notices["topic"])
    with running(study.project) as engine:
        pd.testing.assert_frame_equal(engine.read("specimens"), expected.specimens)
        assert sorted(engine.read("notices")["message"]) == sorted(expected.notices["message"])


def run(study):
    with running(study.project) as engine:
        return engine, computed(engine), engine.publish()


def test_a_change_costs_only_its_own_results_and_files(study):
    _, _, first = run(study)
    made_up_data_set(study.raw / "c", "test", strength=0.9)
    _, new, _ = run(study)
    assert {scope.name for scope in new["solve_buckling"] + new["apply_methods"]} == {"c"}
    assert {scope.name for found in new.values() for scope in found} == {"c", "all_tests", None}

    study.method(0.8)
    _, new, snapshot = run(study)
    need_all = {"rank_methods", "give_verdicts"}
    assert {scope.methods for step in new.keys() - need_all for scope in new[step]} == {("mine",)}
    partitions = [name for name in files_in(snapshot.path) if name.startswith("phi/")]
    assert {is_shared(snapshot.path / name) == ("method=mine" not in name) for name in partitions} == {True}
    assert is_shared(snapshot.file("specimens"))
    assert damaged_files(snapshot.path) == []

    study.set(target_phi=0.7)
    _, new, _ = run(study)
    assert "calibrate_phi" in new
    assert not new.keys() & {"read_data_sets", "solve_buckling", "derive_features", "calibrate_partial_factors"}
    kept = [study.project.lake.snapshot(name).origin["pieces"] for name in study.project.lake.kept()]
    assert set(ResultCache(study.project.lake.pieces).ids()) == {*kept[0], *kept[1]}
    assert not first.path.exists()


def test_damage_is_mended_and_a_pinned_snapshot_shares_no_file(study, command):
    engine, _, before = run(study)
    expected = before.read("phi")
    for path in (engine.cached("buckling")[0].source, next(before.path.glob("phi/*/*/*/*.parquet"))):
        content = bytearray(path.read_bytes())
        content[len(content) // 2] ^= 1
        path.write_bytes(content)
    before.file("runs").write_bytes(b"")
    engine, new, after = run(study)
    assert {step: [scope.name for scope in found] for step, found in new.items()} == {"solve_buckling": ["a"]}
    assert sum("damaged" in warning for warning in engine.warnings) == 2
    assert damaged_files(after.path) == []
    assert len(after.read("runs")) == 2
    pd.testing.assert_frame_equal(after.read("phi"), expected)

    _, _, pinned = run(study)
    assert is_shared(pinned.file("phi"))
    assert command("pin", "--lake", study.project.lake.root)[0] == 0
    run(study)
    assert not any(is_shared(pinned.path / name) for name in files_in(pinned.path))
    assert damaged_files(pinned.path) == []


def test_a_worker_that_runs_ahead_and_writes_tables_early_changes_no_file(study, monkeypatch):
    monkeypatch.setattr("pipelines.engine.warm_up._LEAST_BYTES_OF_DATA", 0)
    monkeypatch.setattr("pipelines.engine.table_files._LEAST_ROWS_EARLY", 0)
    study.set(workers=2)
    sent, submit = [], workers._TaskQueue.submit
    monkeypatch.setattr(
        workers._TaskQueue, "submit", lambda queue, call: sent.append(repr(call)) or submit(queue, call)
    )
    spread = read_checksums(recalibrate(study.project).path)
    assert any("_Order(name='phi'" in call for call in sent)
    with running(study.fresh()) as engine:
        alone = read_checksums(engine.publish().path)
    names = [name for name in alone if name.partition("/")[0].removesuffix(".parquet") in PUBLISHED]
    assert len(names) > len(PUBLISHED)
    assert [spread[name] for name in names] == [alone[name] for name in names]
