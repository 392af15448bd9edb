"""The data sets on which a built-in rule is in sample, because its constants were fitted to them."""

from dsmcore.methods.registry import built_in_methods


def fitted_to(method: str, origin: str = "built_in") -> tuple[str, ...]:
    """The data sets that shaped the whole rule. `origin` is as in the table `methods`.

    A user's method or ratio may have the id of a built-in rule. It is then another rule, and no data set shaped it.
    """
    rule = built_in_methods().get(method) if origin == "built_in" else None
    return rule._fitted_to if rule else ()


def partly_fitted_to(method: str, origin: str = "built_in") -> tuple[str, ...]:
    """The data sets that shaped one part of the rule."""
    rule = built_in_methods().get(method) if origin == "built_in" else None
    return rule._partly_fitted_to if rule else ()
