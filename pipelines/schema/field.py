"""A column and a table of the lake. One declaration drives the Parquet schema, the checks and the data dictionary."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

Type = Literal["text", "float", "int", "bool", "time"]


@dataclass(frozen=True)
class Field:
    """`unit` is empty for text and pure numbers. A `required` column holds no null."""

    name: str
    type: Type
    unit: str
    description: str
    required: bool = False


@dataclass(frozen=True)
class TableSchema:
    """`key` names the columns that tell rows apart. An `open_ended` table also carries the columns that users bring.

    A name means one thing in every table: to use a column twice, share its `Field`.
    """

    name: str
    description: str
    fields: tuple[Field, ...]
    key: tuple[str, ...] = ()
    open_ended: bool = False

    @property
    def columns(self) -> list[str]:
        return [field.name for field in self.fields]
