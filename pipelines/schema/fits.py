"""The table of fitted constants, and the ids of fits.

A run names each fit after its rule, and refuses or renames any other method with such an id. So the marks below are a
reserved part of an id. Only this module's functions read them.
"""

from pipelines.schema.common import DATASET, METHOD, NOTE, N
from pipelines.schema.field import Field, TableSchema

FITTED_MARK = "_refit"
"""In the id of every method that a run fits, and of no other."""
CROSS_VALIDATED_MARK = "_cv"
"""Follows a fit's id in that of its cross-validated fit."""


def is_fitted(method: str) -> bool:
    """Whether the method is a fit, or a cross-validated fit. No other method may have such an id."""
    return FITTED_MARK in method


def is_cross_validated(method: str) -> bool:
    """Whether the method predicts each column from a fit that left out the column's group."""
    return method.endswith(FITTED_MARK + CROSS_VALIDATED_MARK)


def fit_of(rule: str) -> str:
    """The id of the rule's fit, as in `mine_refit`."""
    return rule + FITTED_MARK


def cross_validated_fit_of(rule: str) -> str:
    """The id of the rule's cross-validated fit, as in `mine_refit_cv`."""
    return cross_validated(fit_of(rule))


def cross_validated(fit: str) -> str:
    """The id of a fit's cross-validated fit: `mine_refit_cv` for `mine_refit`."""
    return fit + CROSS_VALIDATED_MARK


def rule_of(method: str) -> str:
    """The id that a fit or a cross-validated fit is named after. For any other method, its own id."""
    return method.partition(FITTED_MARK)[0]


FITS = TableSchema(
    "fits",
    "The constants fitted to each data set. A fit that was not made has one row, whose note says why.",
    (
        DATASET,
        METHOD,
        Field("applies_to", "text", "", "all; or stiffened_c and other, where the two have constants of their own."),
        Field("term", "text", "", "What a constant of F1 multiplies; for a curve or a rule, the constant's name."),
        Field("symbol", "text", "", "The constant's letter in the method's equation."),
        Field("value", "float", "", "The constant as used, after scaling; null if its term was dropped."),
        Field(
            "std_error", "float", "", "Its standard error, scaled alike. A rule's allows for groups; the others do not."
        ),
        Field("t_ratio", "float", "", "value / std_error."),
        Field("scale", "float", "", "The factor on the least-squares constants that brings φ to the target."),
        N,
        Field("folds", "int", "", "Number of fits behind the method's cross-validated fit; null if it has none."),
        NOTE,
        Field("low", "float", "", "The lower bound that a rule declares for this constant."),
        Field("high", "float", "", "Its upper bound."),
        Field("F1_least", "float", "", "A refitted F1 is held above this: scale × the least P_u/P that was fitted."),
        Field("F1_greatest", "float", "", "And below this: scale × the greatest P_u/P that was fitted."),
        Field("family_folds", "int", "", "Number of fits that left out whole families, which are kinds of section."),
        Field("family_n", "int", "", "Number of columns predicted so: all that the fit predicts and that have a P_u."),
        Field("family_Pm", "float", "", "Mean of P_u/Pn, each column predicted by a fit that left out its family."),
        Field("family_Vp", "float", "", "Coefficient of variation of those ratios."),
        Field("family_phi", "float", "", "Their first-order φ on basis aisi_lrfd."),
        Field("family_note", "text", "", "Why a fit that was made has no score with families held out."),
    ),
    key=("dataset", "method", "applies_to", "term"),
)
