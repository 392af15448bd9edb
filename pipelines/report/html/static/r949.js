// Our statistics over R949's. It shows the selected data set if that has a comparison, and else the largest that has.
import { categoryAxis, chart, COLOURS, legend, linearAxis } from "./charts.js";
import {
  caveats,
  code,
  distinct,
  document,
  fixed,
  h,
  interval,
  marked,
  methodOf,
  note,
  populationOf,
  report,
  sectionName,
  show,
  table,
  td,
  th,
  where,
} from "./dom.js";
import { rowsOf } from "./store.js";
import { gridHead, modeBlocks, sectionRows } from "./tables.js";

const HOLES_IN_SHORT = { all: "", perforated: "with holes", non_perforated: "without holes" };

export async function comparisonFor(dataset) {
  const studies = report.datasets.filter((about) => about.tables.r949_comparison.rows > 0 && !about.pool);
  const study = studies.find((about) => about.dataset === dataset) ??
    studies.toSorted((a, b) => b.plotted.total - a.plotted.total)[0];
  return study &&
    {
      name: study.dataset,
      rows: await rowsOf(study.tables.r949_comparison),
      differences: await rowsOf(study.tables.r949_differences),
    };
}

// These tables are large, and depend on the data set alone.
const differencesOf = new Map();

export function drawR949(state, { name, rows, differences }) {
  if (!differencesOf.has(name)) differencesOf.set(name, r949Differences(name, differences));
  for (const element of document.querySelectorAll("[data-study]")) element.hidden = element.dataset.study !== name;
  const whole = where(rows, { mode: "all" });
  const sections = sectionRows(distinct(whole, "section"));
  const holes = (population) => HOLES_IN_SHORT[population] ?? populationOf(population).definition;
  const lines = distinct(whole, "method").flatMap((method) =>
    distinct(where(whole, { method }), "population").map((population) =>
      pairedLines(
        [code(method), h("div", {}, h("small", {}, holes(population)))],
        sections.map((section) => where(whole, { method, population, section })[0]),
      )
    )
  );
  const methodsWith = (text) => distinct(rows.filter((row) => row.note?.includes(text)), "method");
  const notes = report.r949Notes.filter((text) => methodsWith(text).length > 0);
  show(
    "r949-view",
    h(
      "div",
      { class: "keep" },
      h("h3", {}, "The published methods, on all sections"),
      r949Charts(name, whole),
      caveats(distinct(rows, "caveat")),
    ),
    h("h3", {}, "Method by method and section by section", h("small", {}, ` ours is ${name}; all modes; basis r949`)),
    table("grid full paired", gridHead(["Method", ""], sections.map(sectionName)), lines, distinct(rows, "caveat")),
    notes.map((text) => note(h("b", {}, methodsWith(text).join(", ")), ": ", text)),
    r949ByMode(state, name, rows),
    differencesOf.get(name),
  );
}

function pairedLines(label, cells) {
  const theirs = (row) => row && { n: row.r949_n, Pm: row.r949_Pm, Vp: row.r949_Vp, phi: row.r949_phi };
  const brief = (cell) => {
    if (cell?.n == null) return h("td", { colspan: 4, class: "first" });
    const phi = h("td", { title: interval(cell) && `90 % interval ${interval(cell)}` }, h("b", {}, fixed(cell.phi)));
    return [td(fixed(cell.Pm), "first"), td(fixed(cell.Vp)), phi, td(marked(cell))];
  };
  return [
    h("tr", { class: "ours" }, h("th", { class: "text", rowspan: 2 }, label), td("ours", "text"), cells.map(brief)),
    h("tr", {}, td("R949", "text"), cells.map(theirs).map(brief)),
  ];
}

function r949Charts(name, whole) {
  const published = whole.filter((row) =>
    row.section === "all" && methodOf(row.method)?.origin === "built_in" && row.phi != null
  );
  const rows = distinct(published, "method").map((method) =>
    where(published, { method, population: "all" })[0] ?? where(published, { method })[0]
  );
  const x = {
    ...categoryAxis(rows.map((row) => row.method.replace(/^yr0?/, "").replace("_085", "′").replace("_general", "g"))),
    label: "method",
    staggered: true,
  };
  const panel = ([key, label]) => {
    const side = (column, who) =>
      rows.map((row, k) => ({ x: k, y: row[column], tip: `${row.method}, ${who}: ${fixed(row[column])}` }));
    const [ours, theirs] = [side(key, name), side(`r949_${key}`, "R949")];
    const values = [...ours, ...theirs].map((point) => point.y);
    const series = [{ points: theirs, colour: COLOURS.holes, size: 7, square: true }, {
      points: ours,
      colour: COLOURS.plain,
      size: 8,
    }];
    const command =
      `dsmcal sql "SELECT method, population, ${key}, r949_${key} FROM r949_comparison WHERE dataset = '${name}' AND section = 'all' AND mode = 'all'"`;
    return chart({
      title: label,
      command,
      x,
      y: linearAxis(values, label, [values[0] - 0.02, values[0] + 0.02]),
      series,
    });
  };
  return rows.length > 0 && [
    legend([[name, COLOURS.plain], ["R949", COLOURS.holes, "square"]]),
    h("div", { class: "charts" }, [["Pm", "Pm"], ["Vp", "Vp"], ["phi", "φ"]].map(panel)),
    note(
      "R949 gives methods 3 and 4 for columns without holes only, and they are compared on those. 18′ is 0.85 × method 18, and g marks one set of constants for all sections.",
    ),
  ];
}

function r949ByMode(state, name, rows) {
  const method = state.method === "s100_16_dsm" ? "yr06" : state.method; // the same rule
  const own = where(rows, { method });
  if (own.length === 0) return note("Select one of the methods yr01 to yr19 to compare it mode by mode.");
  const population = where(own, { population: state.population }).length ? state.population : own[0].population;
  const cells = where(own, { population });
  const block = ([title, modes]) => {
    const lines = sectionRows(distinct(cells, "section")).map((section) =>
      pairedLines(sectionName(section), modes.map((mode) => where(cells, { section, mode })[0]))
    );
    return h(
      "div",
      { class: "keep" },
      h(
        "h3",
        {},
        `${method}: ${title.toLowerCase().replace("dsm", "DSM")}`,
        h("small", {}, ` ours is ${name}. ${populationOf(population).definition}`),
      ),
      table(
        "grid full paired",
        gridHead(["Section", ""], modes.map((mode) => report.modes[mode])),
        lines,
        distinct(cells, "caveat"),
      ),
    );
  };
  return modeBlocks(distinct(cells, "mode")).map(block);
}

// R949 prints each comparison as two tables. Here all of them stand in one, and each opens into its sections and modes.
function r949Differences(name, rows) {
  const percent = (change) => (change == null ? "–" : `${change > 0 ? "+" : ""}${fixed(100 * change, 1)}`);
  const three = (row, prefix) =>
    ["Pm", "Vp", "phi"].map((key, k) => td(row ? percent(row[`${prefix}${key}_change`]) : "", k ? null : "first"));
  const head = (corners, groups) => gridHead(corners, groups, ["Pm", "Vp", "φ"]);
  const about = (
    row,
  ) => (row.method === row.baseline
    ? `${row.method} with holes against without`
    : `${row.method} against ${row.baseline}`);
  const among = (row) => (row.method === row.baseline ? "" : HOLES_IN_SHORT[row.population]);
  const totals = distinct(rows, "r949_table").flatMap((r949_table) => {
    const own = where(rows, { r949_table, mode: "all" });
    return own.length > 1 ? where(own, { section: "all" }) : own;
  });
  const line = (row) =>
    h(
      "tr",
      {},
      td(`${row.r949_table - 1}, ${row.r949_table}`, "text"),
      th(about(row), "text"),
      td([row.section !== "all" && sectionName(row.section), among(row)].filter(Boolean).join(", "), "text"),
      three(row, ""),
      three(row, "r949_"),
    );
  const detail = (r949_table) => {
    const own = where(rows, { r949_table });
    const modes = Object.keys(report.modes).filter((mode) => own.some((row) => row.mode === mode));
    const lines = sectionRows(distinct(own, "section")).map((section) => {
      const cells = modes.map((mode) => where(own, { section, mode })[0]);
      return [
        h(
          "tr",
          {},
          h("th", { class: "text", rowspan: 2 }, sectionName(section)),
          td("ours", "text"),
          cells.map((row) => three(row, "")),
        ),
        h("tr", {}, td("R949", "text"), cells.map((row) => three(row, "r949_"))),
      ];
    });
    return table("grid full paired", head([`Table ${r949_table}`, ""], modes.map((mode) => report.modes[mode])), lines);
  };
  const opened = (row) => {
    const numbers = [row.r949_table - 1, row.r949_table];
    return h("details", {}, h("summary", {}, `Tables ${numbers.join(" and ")}: ${about(row)}`), numbers.map(detail));
  };
  return rows.length > 0 &&
    h(
      "div",
      { id: "r949-differences" },
      h("h3", {}, "Differences between methods", h("small", {}, ` in per cent; all modes; ours is ${name}`)),
      table(
        "grid roomy",
        head(["R949's tables", "Methods", "Columns"], ["ours", "R949"]),
        totals.map(line),
        distinct(rows, "caveat"),
      ),
      h("details", {}, h("summary", {}, h("b", {}, "By section and mode")), totals.map(opened)),
    );
}
