"""Text in expressions. A field such as `ends` has many spellings, and an expression sees only dsmcal's own word."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pipelines.errors import UserError
from pipelines.fields.categories import FAMILIES, choices
from pipelines.fields.inputs import INPUTS
from pipelines.ingest.parsing.values import nearest, one_of, our_word
from pipelines.plan.expressions import Expression
from pipelines.plan.names import StudyColumn, quantity_of


def text_values(quantity: StudyColumn, cells: pd.Series) -> NDArray:
    """What an expression sees of a text field: our word for each cell, or true and false for a field like `braced`."""
    cells = cells.fillna("")
    spec = INPUTS.get(quantity.field or "")
    if spec is None or not spec.words:
        return cells.to_numpy(dtype=str)
    words = {text: our_word(spec, text) for text in cells.unique()}
    for text, word in words.items():
        if spec.name == "section" and word in choices(FAMILIES):
            raise UserError(f"an expression reads section, so say if {text!r} has lips: lipped_{word} or plain_{word}")
    found = cells.map(words).to_numpy(dtype=str)
    return np.equal(found, "true") if spec.kind == "boolean" else found


def require_known_words(expression: Expression) -> None:
    """Refuse a comparison that could never hold, such as ends == 'pined'."""
    for name, text in expression.compared_texts():
        quantity = quantity_of(name)
        spec = INPUTS.get(quantity.field or "")
        if not quantity.is_text:
            raise UserError(f"{expression.text!r} mixes text with numbers")
        if spec is None or not spec.words:
            continue
        if spec.kind == "boolean":
            raise UserError(f"{expression.text!r}: write {name}, or not {name}, with no comparison")
        is_own_label = spec.name == "section" and our_word(spec, text) == text and not nearest(spec.words, text)
        if text and text not in choices(spec.words) and not is_own_label:
            raise UserError(f"{expression.text!r}: {text!r} {one_of(spec.words, text)}")
