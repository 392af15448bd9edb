"""Whole runs in this process, without Dagster, on made-up tables."""

from contextlib import contextmanager

import pandas as pd

from pipelines.assets.build import STEPS
from pipelines.engine.engine import Engine
from pipelines.engine.publishing import PUBLISHED, publish
from pipelines.lake.transaction import transaction
from pipelines.workers import Workers

METHOD = """
from dsmcore import design_method, global_curve, local_curve
{}

@design_method("mine", citation="made up", scope="any")
def mine(c):
    return FACTOR * local_curve(global_curve(c.Py, c.Pcre), c.Pcrl)
"""


def made_up_data_set(folder, kind="test", rows=8, strength=1.0, extra=None):
    """Lipped channels with invented loads, every second one with a hole. `extra` adds columns."""
    k = pd.RangeIndex(rows).to_series()
    table = pd.DataFrame({"id": "M" + k.astype(str), "source": "made-up " + (k % 3).astype(str)}).assign(
        section="lipped_c", H_mm=90 + k % 2, B_mm=50, D_mm=12, t_mm=1.5, L_mm=900, ends="fixed", fy_MPa=350 + k
    )
    holes = {"hole_width_mm": 20 + k, "hole_length_mm": 40 + 0 * k, "hole_spacing_mm": 300 + 0 * k}
    holes["hole_shape"] = pd.Series("slotted", k)
    table = table.assign(**{name: values.where(k % 2 == 1) for name, values in holes.items()})
    folder.mkdir(parents=True, exist_ok=True)
    table.assign(P_u_kN=strength * (55 + 7 * k % 13), **extra or {}).to_csv(folder / "columns.csv", index=False)
    (folder / "dataset.toml").write_text(f'kind = "{kind}"' if kind else "")


@contextmanager
def running(project, steps=STEPS):
    """An engine that holds the lake. `engine.warnings` collects its warnings, and `engine.publish()` publishes."""
    settings, runtime = project.load()
    warnings = []
    with transaction(project.lake, "test", warnings.append) as building:
        engine = Engine(steps, settings, project.sources(), project.lake, Workers(1), lambda _: None, warnings.append)
        engine.warnings = warnings
        engine.publish = lambda: publish(engine, building, "command", "test", runtime.keep_snapshots)
        yield engine


def tables(engine):
    return {name: engine.read(name) for name in PUBLISHED}


def computed(engine):
    """For each step that had to compute, the scope of each new result."""
    found = {}
    for result in engine.everything():
        if result.id in engine.computed:
            found.setdefault(result.id.partition("/")[0], []).append(result.scope)
    return found
