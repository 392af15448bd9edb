"""Made-up sections of every template, seeded, for the buckling benchmarks and tests."""

import numpy as np

from dsmcore.sections.section import SectionError
from dsmcore.sections.shape import Shape
from dsmcore.sections.templates import TEMPLATES, outline

LIPPED = ("lipped_c", "lipped_z", "hat", "rack", "stiffened_c")


def random_shapes(count, seed=0, templates=tuple(TEMPLATES)):
    """The templates in turn: webs of 40 to 350 mm and 20 to 300 t.

    Half are rounded, a quarter have unequal flanges, and a third of those with lips have unequal lips.
    """
    rng, shapes = np.random.default_rng(seed), []
    while len(shapes) < count:
        name = templates[len(shapes) % len(templates)]
        H = rng.uniform(40, 350)
        B, t = H / rng.uniform(0.8, 4), H / np.exp(rng.uniform(np.log(20), np.log(300)))
        drawn = {
            "H": H,
            "B": B,
            "t": t,
            "D": B * rng.uniform(0.1, 0.4),
            "R": t * rng.uniform(1, 5) * (rng.random() < 0.5),
            "B2": B * rng.uniform(0.8, 1.2) if rng.random() < 0.25 and "angle" not in name else None,
            "lip_angle": rng.choice([90.0, rng.uniform(45, 110)]),
            "D_return": B * rng.uniform(0.2, 0.5),
            "t_web": t * rng.uniform(0.5, 2),
            "stiffener_width": B * rng.uniform(0.15, 0.35),
            "stiffener_depth": B * rng.uniform(0.05, 0.2),
            "flange_stiffeners": rng.random() < 0.5,
        }
        drawn["D2"] = drawn["D"] * rng.uniform(0.25, 1.25) if rng.random() < 1 / 3 else None
        used = TEMPLATES[name].required + TEMPLATES[name].optional
        given = {key: np.asarray(value).item() for key, value in drawn.items() if key in used}
        try:
            outline(shape := Shape(section=name, **given))
        except SectionError:
            continue  # a lip shorter than its radius, or the like
        shapes.append(shape)
    return shapes
