"""The report as one HTML file. The answer and the evidence are plain markup; scripts draw what the reader selects."""

from __future__ import annotations

import json
import re
from graphlib import TopologicalSorter
from importlib.resources import files
from urllib.parse import urlencode

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from pipelines.lake.changes import changes_in
from pipelines.lake.rows import records
from pipelines.report import labels, marks
from pipelines.report.conclusions.phrases import Weight, phi_of
from pipelines.report.conclusions.statements import conclusions, without_phi
from pipelines.report.data import ReportData
from pipelines.report.html import evidence
from pipelines.report.html.overview import overview
from pipelines.report.html.payload import payload
from pipelines.report.tables.phi_tables import code_tables, matrices
from pipelines.stages.phi.populations import BY_HOLES

_STYLES = ("page.css", "answer.css", "tables.css", "charts.css", "print.css")
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./(.+)";\n', re.MULTILINE)


def html_report(data: ReportData, opening: dict[str, str]) -> bytes:
    """The whole report. `opening` may name the dataset, method, basis and population that are selected at first."""
    opening = {"method": data.code_rule, "basis": next(iter(data.bases)), **opening}
    carried = payload(data)
    carried.update(opening=opening, codeRule=data.code_rule)
    # No "<" is left in the data, so no text of a user's can end its script element.
    as_json = json.dumps(carried, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    codes = {basis: dict(code_tables(data, data.shown, basis)) for basis in data.bases}
    templates = environment()
    templates.globals |= {"labels": labels, "marks": marks, "view": _view, "overview": overview, "Weight": Weight}
    templates.filters |= {"phi": phi_of}
    page = templates.get_template("page.html").render(
        data=data,
        run=data.snapshot.run,
        opening=opening,
        conclusions=conclusions(data),
        without_phi=without_phi(data),
        changes=changes_in(data.snapshot),
        has_history=len({row["run"] for row in carried["history"]}) > 1,
        matrices=matrices(data),
        codes=codes if any(codes.values()) else {},
        model_errors=records(data.table("model_errors")),
        publications=evidence.publications(data),
        accounts=evidence.accounts(data),
        payload=Markup(as_json),
        styles=static(_STYLES),
        scripts=_script("main.js"),
    )
    return page.encode()


def _view(**chosen: str) -> str:
    """The address of a view of the evidence, as static/address.js reads it."""
    chosen["population"] = "all"
    if chosen["focus"] in BY_HOLES:
        chosen |= {"population": chosen["focus"], "focus": "all"}
    return "#" + urlencode(chosen | {"at": "evidence"})


def _script(entry: str) -> Markup:
    """A JavaScript module and all that it imports, joined into one, since the page may load no file."""
    texts: dict[str, str] = {}
    waiting = [entry]
    while waiting:
        name = waiting.pop()
        texts[name] = str(static((name,)))
        waiting += [other for other in _IMPORT.findall(texts[name]) if other not in texts]
    order = TopologicalSorter({name: _IMPORT.findall(text) for name, text in texts.items()}).static_order()
    return Markup("\n".join(_IMPORT.sub("", texts[name]) for name in order))


def environment(package: str = "pipelines.report.html") -> Environment:
    """The Jinja environment for a package's templates, with the filters that format numbers."""
    templates = Environment(
        loader=PackageLoader(package),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"count": "{:,}".format, "fixed": _fixed, "figure": _figure}
    return templates


def static(names: tuple[str, ...]) -> Markup:
    """The text of these files of static/, joined."""
    return Markup("\n".join((files("pipelines.report.html") / "static" / name).read_text("utf-8") for name in names))


def _fixed(value: float | None, decimals: int = 3) -> str:
    return "–" if value is None else f"{value:.{decimals}f}"


def _figure(value: float | None) -> str:
    return "–" if value is None else f"{value:,.5g}"
