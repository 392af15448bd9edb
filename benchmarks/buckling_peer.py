"""The finite strip core beside cufsm-rs (pip install cufsm-rs-py), on one thread.

    python benchmarks/buckling_peer.py [SECTIONS]

First the speed of one signature curve, in CPU time. Then, on seeded made-up sections of every template, our loads on
the default mesh against the minima of cufsm-rs on a mesh twice as fine, and against our own four times as fine.
"""

import os
import sys
import time
from collections import Counter

os.environ.update(RAYON_NUM_THREADS="1", OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import cufsm_rs
import numpy as np
from buckling_sections import LIPPED, random_shapes

from dsmcore.buckling.identify import Identified, default_mesh
from dsmcore.buckling.loads import elastic_loads
from dsmcore.buckling.signature import signature_curve, troughs
from dsmcore.sections.column import Column
from dsmcore.sections.mesh import mesh
from dsmcore.sections.section import Section
from dsmcore.sections.shape import Shape
from dsmcore.sections.templates import outline

E, NU = 203_000.0, 0.3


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


def accuracy(count):
    errors = {"cufsm-rs, at minima": [], "converged mesh": [], "classical load, 1e5 t": [], "classical load, 1e6 t": []}
    rules, missing = Counter(), 0
    for shape in random_shapes(count):
        found, converged = Identified(shape, NU), Identified(shape, NU, refine=4)
        fine = default_mesh(found.outline, refine=2).section
        for mode in ("local", "distortional"):
            if reading := getattr(found, mode):
                rules[mode, reading.rule] += 1
                errors["converged mesh"].append(reading.stress / getattr(converged, mode).stress - 1)
            if reading and reading.rule == "minimum":
                lengths = reading.length * 1.04 ** np.arange(-2.0, 3)
                curve = peer_curve(fine.nodes.tolist(), fine.strips, lengths)
                least = min([point.stress for point in troughs(lengths, curve)] or [curve[2]])
                errors["cufsm-rs, at minima"].append(E * reading.stress / least - 1)
        for power in (5, 6):
            loads = elastic_loads(Column(shape=shape, L=shape.t * 10**power, ends="pinned", fy=350))
            stress = signature_curve(found.mesh.section, [shape.t * 10**power])[0]
            errors[f"classical load, 1e{power} t"].append(stress * loads.A / loads.Pcre - 1)
        missing += (not loads.Pcrl > 0) + (shape.section in LIPPED and loads.Pcrd is None)
    print(f"{count} sections, {missing} loads missing; rules: {dict(sorted(rules.items()))}")
    for name, values in errors.items():
        print(f"  against {name}: {len(values)} loads, {min(values):+.2%} to {max(values):+.2%}")


def cantilever():
    """The one member load that differs from Landesmann and Camotim's: their R135, fixed-free, 114.43 kN."""
    shape = Shape(section="rack", H=134.7, B=80.8, D=24.2, D_return=47.1, t=2.3, dimensions="centreline")
    ours = elastic_loads(Column(shape=shape, L=600, ends="fixed_free", fy=250, E=E))
    section = mesh(outline(shape), 3).section
    model = peer_model(section.nodes.tolist(), section.strips)
    theirs = cufsm_rs.strip(model, [600.0], m_all=10, bc="C-F", neigs=1).curve[0] * ours.A
    print(f"R135 cantilever at E = 210 GPa: {ours.Pcrd * 210 / E:.1f} kN against {theirs * 210 / E:.1f} kN")


if __name__ == "__main__":
    speed()
    cantilever()
    accuracy(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
