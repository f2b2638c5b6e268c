// The status line: scores, the legend, progress, errors and warnings.

function scoreLine({ scores, rows, terms }) {
  return h("div", { class: "ifda-scores" },
    scores.map(([name, value]) => h("span", {}, `${name} `, h("b", {}, value))),
    h("span", { class: "ifda-note" }, rows),
    explainer(terms));
}

function legendLine({ legend, legend_title: title }) {
  const swatch = ([name, colour]) => h("span", {}, h("i", { style: `background: ${colour}` }), name);
  return h("div", { class: "ifda-key" },
    h("div", { class: "ifda-note" }, title),
    h("div", { class: "ifda-legend" }, legend.map(swatch)));
}

export default element((body) => (content) => {
  const { scores, legend, notes = [], refusal, progress = 1 } = content;
  redraw(body,
    (scores || legend) && h("div", { class: "ifda-status" }, scores && scoreLine(content), legend && legendLine(content)),
    progress < 1 && h("label", { class: "ifda-note" }, "Finding directions ", h("progress", { value: progress })),
    refusal && h("div", { class: "ifda-error", role: "alert" }, refusal),
    notes.map((note) => h("div", { class: "ifda-warning" }, note)),
  );
  body.parentElement.classList.toggle("ifda-empty", !body.hasChildNodes());
});
