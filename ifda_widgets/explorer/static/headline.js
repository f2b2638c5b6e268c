// One number in large figures, such as the accuracy, with a note under it.

export default element((body) => {
  const [number, name, help] = [h("b"), h("span"), h("span")];
  const small = h("div", { class: "ifda-note" });
  const rare = h("div", { class: "ifda-note ifda-recall" });
  const [under, warning] = [h("div", { class: "ifda-note ifda-base" }), h("div", { class: "ifda-caution" })];
  const explain = whenChanged((terms) => redraw(help, explainer(terms)));
  body.append(h("div", {}, number, " ", name, help), h("div", {}, small, rare, under, warning));
  return ({ kind, figure, words, note, recall = "", base = "", caution = "", terms }) => {
    if (!kind) return;
    body.className = `ifda-figure ifda-live-${kind}`;
    number.textContent = figure;
    name.textContent = words;
    small.textContent = note;
    rare.textContent = recall;
    under.textContent = base;
    warning.textContent = caution;
    explain(terms);
  };
});
