"""What sentences and charts call methods, bases and sections, in place of their ids."""

from pipelines.lake.rows import Record
from pipelines.schema.fits import is_cross_validated, rule_of

AISI_METHODS = {
    "s100_16_dsm": "AISI S100-16 Direct Strength Method",
    "s100_24_dsm": "AISI S100-24 Direct Strength Method",
    "s100_07_dsm": "AISI S100-07 Direct Strength Method",
    "s100_07_ewm": "AISI S100-07 effective width method",
    "s100_07_ewm_l1000": "AISI S100-07 effective width method with a bow of L/1000",
}
# A method that is not listed goes by its id, as a user's own does.
_METHODS = {
    **AISI_METHODS,
    "en1993_1_1": "Eurocode EN 1993-1-1",
    "en1993_1_3": "Eurocode EN 1993-1-3",
    "bs5950": "BS 5950-1",
    "mh16_1": "ANSI MH16.1",
    "dsmcal_1": "dsmcal's own rule",
    "dsmcal_2": "S100-16 with one further check",
    "dinis_angles": "Dinis and Camotim's rule for angles",
    "dinis_global": "Dinis et al.'s global curves",
    "dinis_global_rack": "Dinis et al.'s global curves for racks",
    "landesmann": "Landesmann and Camotim's rule",
    "landesmann_1": "Landesmann and Camotim's first curve",
    "landesmann_2": "Landesmann and Camotim's second curve",
    "matsubara": "Matsubara et al.'s rule",
    "nld": "NLD interaction rule",
    "ndl": "NDL interaction rule",
    "mndl": "Modified NDL interaction rule",
    **{f"yr{number:02}": f"R949 method {number}" for number in range(1, 20)},
    "yr17_general": "R949 method 17, general constants",
    "yr19_general": "R949 method 19, general constants",
    "yr18_085": "0.85 × R949 method 18",
}
_FITTED_CURVES = {"local": "Local curve", "distortional": "Distortional curve"}
_BASES = {"aisi_lrfd": "LRFD", "aisi_lsd": "LSD"}
_SECTIONS = {
    "lipped_c": "lipped channels",
    "plain_c": "plain channels",
    "stiffened_c": "stiffened channels",
    "lipped_z": "lipped zeds",
    "plain_z": "plain zeds",
    "hat": "hats",
    "rack": "racks",
    "sigma": "sigma sections",
    "i_section": "I-sections",
    "plain_angle": "plain angles",
    "lipped_angle": "lipped angles",
    "custom": "custom sections",
}


def method_title(method: Record) -> str:
    """The title of a row of the table `methods`."""
    name: str = method["method"]
    origin = method["origin"]
    if origin == "built_in":
        return _METHODS.get(name, name)
    if origin == "ratio":
        return f"Supplied ratios {name}"
    if origin == "user":
        return name
    rule = rule_of(name)
    how = "refitted and cross-validated" if is_cross_validated(name) else "refitted"
    return f"{(_METHODS | _FITTED_CURVES).get(rule, rule)}, {how}"


def basis_title(basis: str) -> str:
    return _BASES.get(basis, f"basis {basis}")


def sections_in_words(section: str) -> str:
    """A section template in the plural, as in "lipped channels"."""
    return _SECTIONS.get(section, f"{section.replace('_', ' ')} sections")
