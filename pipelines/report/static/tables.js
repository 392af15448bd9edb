// The selected method: its cell in full, sections × modes as R949 prints them, and the other groupings.
function drawSummary(state, data, cells) {
  const [cell] = where(cells, { population: state.population, section: state.section, mode: "all" });
  const method = methodOf(state.method);
  const figures = [
    ["φ", phiBadge(cell), "phi"],
    ["90 % interval", interval(cell) || "–"],
    ["Pm", fixed(cell.Pm)],
    ["Vp", fixed(cell.Vp)],
    ["n", marked(cell.n, cell.interval), "n"],
    ["Range of ratios", `${fixed(cell.ratio_min, 2)}–${fixed(cell.ratio_max, 2)}`],
    [`β at φ = ${report.bases.find((row) => row.basis === state.basis).target_phi}`, fixed(cell.beta, 2)],
    ["φ, lognormal", fixed(cell.phi_lognormal)],
    ["φ, FORM", fixed(cell.phi_form)],
    cell.omega != null && ["Ω for ASD", fixed(cell.omega, 2)],
    ["Correlation", fixed(cell.correlation)],
  ];
  const figure = ([name, value, id]) => h("div", {}, h("dt", {}, name), h("dd", { id: id && `selected-${id}` }, value));
  show(
    "summary-view",
    h(
      "div",
      { class: "keep" },
      selectionLine(state, "method", "section", "population", "basis"),
      note(method.description, " ", h("i", {}, method.citation)),
      h("dl", { class: "figures" }, figures.filter(Boolean).map(figure)),
      cell.note && note(cell.note),
      caveats(data.warnings),
    ),
  );
}

// Templates, then their groups. Without angles, all_but_angles would repeat all.
function sectionRows(names) {
  const known = [...Object.keys(report.sections), ...Object.keys(report.sectionGroups)];
  const repeats = (name) => name === "all_but_angles" && !names.includes("all_angles");
  return [...names.filter((name) => !known.includes(name)), ...known.filter((name) => names.includes(name) && !repeats(name))];
}

function modeBlocks(names) {
  const blocks = Object.entries(report.modeBlocks)
    .map(([title, modes]) => [title, modes.filter((mode) => names.includes(mode))])
    .filter(([, modes]) => modes.some((mode) => mode !== "all"));
  return blocks.some(([, modes]) => modes.includes("all")) ? blocks : [...blocks, ["All modes", ["all"]]];
}

function gridHead(corners, groups) {
  const statistics = () => ["Pm", "Vp", "φ", "n"].map((name, k) => th(name, k ? null : "first"));
  return [
    h("tr", {}, corners.map((name) => h("th", { class: "text", rowspan: 2 }, name)), groups.map((name) => h("th", { colspan: 4, class: "first" }, name))),
    h("tr", {}, groups.map(statistics)),
  ];
}

function gridCells(cell) {
  if (cell?.n == null) return h("td", { colspan: 4, class: "first" });
  const few = cell.n < report.smallSample ? "few" : "";
  const phi = [phiBadge(cell), h("small", {}, interval(cell))];
  return [td(fixed(cell.Pm), `first ${few}`), td(fixed(cell.Vp), few), td(phi, few), td(marked(cell.n, cell.interval), few)];
}

function drawTables(state, data, all) {
  const cells = where(all, { population: state.grouping });
  const warnings = [...data.warnings, ...(methodOf(state.method).origin === "fitted" ? [report.inSample] : [])];
  const block = ([title, modes]) => {
    const sections = sectionRows(distinct(cells.filter((cell) => modes.includes(cell.mode)), "section"));
    const line = (section) =>
      h(
        "tr",
        { class: section in report.sectionGroups ? "total" : null, "data-section": section },
        th(sectionName(section), "text"),
        modes.map((mode) => gridCells(where(cells, { section, mode })[0])),
      );
    const head = gridHead(["Section"], modes.map((mode) => report.modes[mode]));
    const about = h("small", {}, ` ${state.method} on ${state.dataset}, basis ${state.basis}. ${populationOf(state.grouping).definition}`);
    return h("div", { class: "keep" }, h("h3", {}, title, about), table(modes.length > 2 ? "grid full" : "grid", head, sections.map(line), warnings));
  };
  show("tables-view", modeBlocks(distinct(cells, "mode")).map(block));
}

function drawGroupings(state, data, cells) {
  const own = where(cells, { section: state.section, mode: "all" });
  const line = (cell) =>
    h("tr", {}, th(populationOf(cell.population).definition, "wrap"), td(code(cell.population), "text faint"),
      [fixed(cell.Pm), fixed(cell.Vp), phiBadge(cell), interval(cell), marked(cell.n, cell.interval)].map((value) => td(value)));
  const ordered = report.populations.flatMap(({ population }) => where(own, { population }));
  show(
    "groupings-view",
    selectionLine(state, "method", "section", "basis"),
    table(null, heading(["Columns", "Population", "Pm", "Vp", "φ", "90 % interval", "n"], 2), ordered.map(line), data.warnings),
    report.trimmed && note("This run is too large for the page to carry every grouping. The lake's table phi has them all."),
  );
  show("comparisons-view", holeEffect(state, data), limitStateFactors(state, data));
}

function holeEffect(state, data) {
  const rows = where(data.hole_effect, { method: state.method, basis: state.basis, mode: "all" });
  const side = (row, name) => gridCells(Object.fromEntries(["n", "Pm", "Vp", "phi"].map((key) => [key, row[`${key}_${name}`]])));
  const line = (section) => {
    const [row] = where(rows, { section });
    return h("tr", {}, th(sectionName(section), "text"), side(row, "perforated"), side(row, "non_perforated"));
  };
  return rows.length > 0 && h("div", { class: "keep" },
    h("h3", {}, "With and without holes", h("small", {}, " from the programmes or cross-sections that have both")),
    table("grid full", gridHead(["Section"], ["With holes", "Without holes"]), sectionRows(distinct(rows, "section")).map(line), distinct(rows, "caveat")));
}

function limitStateFactors(state, data) {
  const own = where(data.limit_state_factors, { method: state.method, basis: state.basis, population: state.population });
  const rows = Object.keys(report.modes).flatMap((mode) => where(own, { mode }));
  const line = (row) =>
    h("tr", {}, th(report.modes[row.mode], "text"),
      [marked(row.n), fixed(row.proposed_phi, 2), fixed(row.beta_proposed, 2), fixed(row.beta, 2), `${fixed(100 * row.strength_gain, 1)} %`].map((value) => td(value)));
  return rows.length > 0 && h("div", { class: "keep" },
    h("h3", {}, "One factor for each limit state", h("small", {}, " as RP10-5 proposes; without angles")),
    table(null, heading(["Governs", "n", "Proposed φ", "β achieved", `β at φ = ${rows[0].target_phi}`, "Gain in strength"]), rows.map(line), distinct(rows, "caveat")));
}
