function drawRanking(state, data) {
  const rows = where(data.method_ranking, { population: state.population, section: state.section, basis: state.basis });
  const ranked = rows.filter((row) => row.Vp_rank != null).sort((a, b) => a.Vp_rank - b.Vp_rank);
  const unranked = rows.filter((row) => row.Vp_rank == null);
  const widest = Math.max(...ranked.map((row) => row.Vp)) || 1;
  const line = (row) =>
    h(
      "tr",
      { "data-method": row.method, class: row.method === state.method ? "chosen" : null, title: methodOf(row.method).description },
      td(row.Vp_rank, "text"),
      th(code(row.method), "text"),
      td(fixed(row.Vp)),
      td(h("span", { style: `width: ${(100 * row.Vp) / widest}%` }), "bar"),
      td(fixed(row.Pm)),
      td(h("span", { class: `phi ${row.side}` }, fixed(row.phi))),
    );
  const half = ranked.length > 12 ? Math.ceil(ranked.length / 2) : ranked.length;
  const halves = [ranked.slice(0, half), ranked.slice(half)].filter((part) => part.length);
  show(
    "ranking-view",
    h(
      "div",
      { class: "keep" },
      selectionLine(state, "dataset", "section", "population", "basis"),
      ranked.length > 0 && note(`On the ${marked(ranked[0].n)} columns that all of these methods predict. A blue φ reaches the target.`),
      h("div", { class: "pair" }, halves.map((part) => table(null, heading(["Rank", "Method", "Vp", "", "Pm", "φ"], 2), part.map(line)))),
      caveats(distinct(ranked, "caveat")),
    ),
    distinct(unranked, "note").map((why) => note(h("b", {}, where(unranked, { note: why }).map((row) => row.method).join(", ")), ". ", why)),
    rows.length === 0 && note("No method can be ranked on these columns."),
  );
}
