"""The finite strip core beside cufsm-rs (pip install cufsm-rs-py), on one thread.

    python -m benchmarks.validation.buckling.cufsm [SECTIONS]

First the speed of one signature curve, in CPU time. Then, on seeded made-up sections of every template, our loads on
the default mesh against the minima of cufsm-rs on a mesh twice as fine, and against our own four times as fine.
Every minimum that only one of the two programs gives to a mode, or that differs by over 2 %, is printed.
A distortional load above the lowest mode is held against the peer's nearest mode at our half-wavelength.
Last, the loads of whole members.
"""

import itertools
import os
import sys
import time
from collections import Counter, defaultdict

os.environ.update(RAYON_NUM_THREADS="1", OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import cufsm_rs
import numpy as np

from benchmarks.validation.buckling.published import bundled
from dsmcore.buckling.identify import Identified, default_mesh
from dsmcore.buckling.loads import elastic_loads
from dsmcore.buckling.member import SUPPORTS
from dsmcore.buckling.signature import geometric, signature_curve, troughs
from dsmcore.sections.column import Column
from dsmcore.sections.mesh import mesh
from dsmcore.sections.properties import properties
from dsmcore.sections.section import Section
from dsmcore.sections.templates import outline
from pipelines.columns import column_of
from tests.support.sections import LIPPED, random_shapes

E, NU = 203_000.0, 0.3
FOLDS_MOVE = 0.3


def peer_model(nodes, strips):
    return cufsm_rs.Model(
        prop=[[100, E, E, NU, NU, E / (2 + 2 * NU)]],
        node=[[k + 1, x, y, 1, 1, 1, 1, 1.0] for k, (x, y) in enumerate(nodes)],
        elem=[[k + 1, i + 1, j + 1, t, 100] for k, (i, j, t) in enumerate(strips)],
    )


def peer_curve(nodes, strips, lengths):
    return cufsm_rs.strip(peer_model(nodes, strips), lengths, neigs=1).curve


def cpu_time(function, repeats):
    start = time.process_time()
    for _ in range(repeats):
        function()
    return (time.process_time() - start) / repeats


def speed():
    channel = cufsm_rs.lipped_c(200, 76, 15, 1.9, ri=3)
    nodes = channel.node[:, 1:3].tolist()
    strips = [(int(i) - 1, int(j) - 1, t) for i, j, t in channel.elem[:, 1:4].tolist()]
    lengths = np.geomspace(10, 10_000, 100)

    def ours():
        return signature_curve(Section(nodes, strips), lengths, E=E, nu=NU)

    def theirs():
        return peer_curve(nodes, strips, lengths)

    difference = np.abs(ours() / theirs() - 1).max()
    mine, peer = np.median([(cpu_time(ours, 50), cpu_time(theirs, 1)) for _ in range(15)], axis=0)
    print(f"{len(nodes)} nodes, 100 lengths: {mine * 1e3:.2f} ms against {peer * 1e3:.0f} ms, {peer / mine:.0f} times")
    print(f"  largest difference {difference:.1e}")


def peer_minima(drawn):
    """The lowest local and the lowest distortional minimum of cufsm-rs's curve, found and named without our loads.

    The curve is scanned on a coarse mesh, and each dip is solved again on a mesh twice as fine as our default one.
    A mode is distortional if a fold moves by more than FOLDS_MOVE of the largest displacement.
    """
    coarse = mesh(drawn, 3, arc_strips=2).section
    fine = default_mesh(drawn, refine=2)
    widths = [drawn.chord(wall) for wall in drawn.walls]
    lengths = geometric(0.05 * max(widths), 100 * max(widths), 1.06)
    ends = Counter(point for wall in drawn.walls for piece in itertools.pairwise(wall.points) for point in piece)
    folds = fine.folds[[point for point, pieces in ends.items() if pieces > 1]]
    model = peer_model(fine.section.nodes.tolist(), fine.section.strips)
    lowest = {}
    for dip in troughs(lengths, peer_curve(coarse.nodes.tolist(), coarse.strips, lengths)):
        near = dip.length * 1.05 ** np.arange(-2.0, 3)
        solved = cufsm_rs.strip(model, near, neigs=1)
        for point in troughs(near, solved.curve):
            shape = solved.mode_shape(2)
            moves = np.hypot(shape.u[0], shape.w[0])
            mode = "distortional" if moves[folds].max() > FOLDS_MOVE * moves.max() else "local"
            lowest[mode] = min(lowest.get(mode, point), point, key=lambda point: point.stress)
    return lowest


def accuracy(count):
    errors = defaultdict(list)
    rules = Counter()
    missing = 0
    for number, shape in enumerate(random_shapes(count)):
        found = Identified(shape, NU)
        converged = Identified(shape, NU, refine=4)
        theirs = peer_minima(found.outline)
        for mode in ("local", "distortional"):
            ours = getattr(found, mode)
            peer = theirs.get(mode)
            if ours:
                rules[mode, ours.rule] += 1
                errors["a mesh four times as fine"].append(ours.stress / getattr(converged, mode).stress - 1)
            if mode == "distortional" and ours and not found.branch.is_lowest([ours.length]):
                fine = default_mesh(found.outline, refine=2).section
                modes = cufsm_rs.strip(peer_model(fine.nodes.tolist(), fine.strips), [ours.length], neigs=3)
                errors["cufsm-rs's nearest mode, off the lowest"].append(
                    error := min(E * ours.stress / modes.load_factors[0] - 1, key=abs)
                )
                if abs(error) > 0.02:
                    print(f"BETWEEN MODES: section {number}, {shape.section}, {error:+.1%} {list(ours.flags)}")
            elif ours and peer and abs(error := E * ours.stress / peer.stress - 1) <= 0.02:
                errors["cufsm-rs's minimum of the same mode"].append(error)
            elif peer or (ours and ours.rule == "minimum"):
                mine = ours and f"{E * ours.stress:.1f} MPa at {ours.length:.0f} mm, {ours.rule} {list(ours.flags)}"
                others = {name: f"{point.stress:.1f} MPa at {point.length:.0f} mm" for name, point in theirs.items()}
                print(f"DIFFERS: section {number}, {shape.section}, {mode}: {mine}; cufsm-rs has {others}")
        for power in (5, 6):
            loads = elastic_loads(Column(shape=shape, L=shape.t * 10**power, ends="pinned", fy=350))
            stress = signature_curve(found.mesh.section, [shape.t * 10**power])[0]
            errors[f"the classical load at 1e{power} t"].append(stress * loads.A / loads.Pcre - 1)
        missing += (not loads.Pcrl > 0) + ((shape.section in LIPPED or "distortional" in theirs) and not loads.Pcrd)
    print(f"{count} sections, {missing} loads missing; rules: {dict(sorted(rules.items()))}")
    for name, values in errors.items():
        print(f"  against {name}: {len(values)} loads, {min(values):+.2%} to {max(values):+.2%}")


def peer_member(column):
    """The lowest load of the whole member, in any mode, from ten terms along it."""
    section = mesh(outline(column.shape), 4).section
    ends = {"fixed": "C-C", "pinned": "S-S", "pinned_fixed": "S-C", "fixed_free": "C-F"}[column.ends]
    model = peer_model(section.nodes.tolist(), section.strips)
    stress = cufsm_rs.strip(model, [float(column.L)], m_all=10, bc=ends, neigs=1).curve[0]
    return stress * column.E / E * properties(section).A


def members(count):
    """Where distortion comes well before the other modes, the distortional load is the member's lowest."""
    errors = defaultdict(list)
    for shape in random_shapes(count, templates=LIPPED):
        Lcrd = Identified(shape, NU).distortional.length
        for ends, half_waves in itertools.product(SUPPORTS, (0.7, 1.5, 3)):
            column = Column(shape=shape, L=half_waves * Lcrd, ends=ends, fy=350)
            ours = elastic_loads(column)
            local = ours.Pcrl * (0.45 if ends == "fixed_free" else 0.8)  # a free end buckles locally at about half
            if ours.Pcrd < min(local, 0.25 * ours.Pcre):
                errors[ends].append(ours.Pcrd / peer_member(column) - 1)
    for ends, values in errors.items():
        low, median, high = np.quantile(values, [0, 0.5, 1])
        close = (np.abs(values) <= 0.05).sum()
        print(f"{ends}: {close} of {len(values)} members within 5%, median {median:+.1%}, {low:+.1%} to {high:+.1%}")


def published_members():
    """cufsm-rs as the judge, for each published load of a whole member that ours misses."""
    rows = bundled().drop_duplicates(["dataset", "pub_column", "ends"]).dropna(subset="pub_column")
    for row in rows.to_dict("records"):
        loads = elastic_loads(column := column_of(row))
        ours, printed, tolerance = loads.Pcre, row["pub_fcr_MPa"] * loads.A, 0.05
        if row["dataset"] == "landesmann_camotim":
            ours, printed, tolerance = loads.Pcrd, 1000 * row["pub_Pcrd_kN"], 0.06
        if abs(ours / printed - 1) > tolerance:
            print(f"{row['pub_column']}, {column.ends}: over the published load, ours is {ours / printed:.3f}", end="")
            print(f" and cufsm-rs's {peer_member(column) / printed:.3f}")


if __name__ == "__main__":
    sections = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    speed()
    accuracy(sections)
    members(sections)
    published_members()
