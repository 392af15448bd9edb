"""The columns that a simulation reads and writes, beyond those of any input table."""

from __future__ import annotations

OPTIONS = {
    "ramberg_osgood_n": ("", "Exponent of the simulated Ramberg-Osgood steel. Empty: elastic-perfectly plastic."),
    "imperfection_local_mm": ("mm", "Signed amplitude of the local imperfection."),
    "imperfection_distortional_mm": ("mm", "Signed amplitude of the distortional imperfection."),
    "imperfection_global_mm": ("mm", "Signed amplitude of the global imperfection."),
    "imperfection_local_length_mm": ("mm", "Half-wavelength of the local imperfection."),
    "imperfection_distortional_length_mm": ("mm", "Half-wavelength of the distortional imperfection."),
    "mesh_refinement": ("", "Each element of the standard shell mesh was divided this many times in each direction."),
    "mesh_extent": ("", "half if the model was symmetric about mid-length, else full."),
}
"""The options of an analysis, each with its unit and description. They are written back with defaults filled in."""

OUTCOMES = {
    "mesh_elements": ("", "Shell elements in the whole column."),
    "mesh_corners": ("", "How the shell model took the corners: as_given, one_chord or sharp."),
    "mesh_braces": ("", "Braces along the whole column. 0 unless it is braced."),
    "solver_attempts": ("", "2 if the first analysis was lost and a more careful one was made, else 1."),
    "solver_version": ("", "Version of the collapse solver that gave the load."),
    "path_end": ("", "How the load path ended: plastic_collapse, far_past_peak or lost_past_peak."),
    "share_local": ("", "Share of local deformation at the peak load."),
    "share_distortional": ("", "Share of distortional deformation at the peak load."),
    "share_global": ("", "Share of global deformation at the peak load."),
}

MEASURED = {
    "P_measured_kN": ("kN", "The failure load that the simulated table gave, as from a test."),
    "measured_by": ("", "The source of P_measured_kN. It did not publish the simulated load."),
    "test_over_fe": ("", "P_measured_kN over the simulated load P_u_kN."),
}
"""The columns that compare with measured loads. They are written only for a table that has such loads."""


def declarations(columns: dict[str, tuple[str, str]]) -> str:
    """The table [columns] of a dataset.toml."""
    lines = ["[columns]"]
    for name, (unit, description) in columns.items():
        lines.append(
            f'{name} = {{ unit = "{unit}", description = "{description}" }}' if unit else f'{name} = "{description}"'
        )
    return "\n".join(lines) + "\n"
