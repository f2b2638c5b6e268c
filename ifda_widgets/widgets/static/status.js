export default element((body) => ({ scores, rows, legend, notes, refusal, progress }) => {
  if (!scores) return;
  const swatch = ([name, colour]) => h("span", {}, h("i", { style: `background: ${colour}` }), name);
  redraw(body,
    h("div", { class: "ifda-status" },
      h("div", { class: "ifda-scores" },
        scores.map(([name, value]) => h("span", {}, `${name} `, h("b", {}, value))),
        h("span", { class: "ifda-note" }, rows)),
      h("div", { class: "ifda-legend" }, legend.map(swatch))),
    progress < 1 && h("label", { class: "ifda-note" }, "Finding directions ", h("progress", { value: progress })),
    refusal && h("div", { class: "ifda-error", role: "alert" }, refusal),
    notes.map((note) => h("div", { class: "ifda-warning" }, note)),
  );
});
