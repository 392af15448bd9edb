"""The data dictionary, as Markdown. `make docs` writes it to docs/reference/tables.md."""

from pipelines.schema.field import TableSchema
from pipelines.schema.registry import TABLES

_HEAD = """# Data dictionary

Generated from the field registry by `make docs`. `dsmcal sql TABLE` prints the same for a lake, with the columns that
its own data sets bring. The view `results` joins `predictions`, `specimens`, `buckling` and `features`.
"""


def dictionary() -> str:
    index = ", ".join(f"[`{name}`](#{name})" for name in TABLES)
    return "\n".join([_HEAD, index, *map(_page, TABLES.values())]) + "\n"


def _page(table: TableSchema) -> str:
    key = f" Key: {', '.join(f'`{name}`' for name in table.key)}." if table.key else ""
    lines = [
        f"\n## {table.name}\n",
        _plain(table.description) + key,
        "",
        "| column | type | unit | meaning |",
        "|---" * 4 + "|",
    ]
    lines += [f"| `{f.name}` | {f.type} | {f.unit} | {_plain(f.description)} |" for f in table.fields]
    return "\n".join(lines)


def _plain(text: str) -> str:
    return "".join("\\" + letter if letter in "|<*" else letter for letter in text)


if __name__ == "__main__":
    print(dictionary(), end="")
