"""Every table of the lake, by name, in the order in which the data dictionary lists them."""

from pipelines.schema import (
    buckling,
    comparisons,
    features,
    fits,
    partial_factors,
    phi,
    predictions,
    published,
    runs,
    specimens,
    verdicts,
)
from pipelines.schema.field import TableSchema

TABLES = {
    table.name: table
    for module in (
        specimens,
        buckling,
        features,
        predictions,
        fits,
        phi,
        verdicts,
        partial_factors,
        comparisons,
        published,
        runs,
    )
    for table in vars(module).values()
    if isinstance(table, TableSchema)
}
