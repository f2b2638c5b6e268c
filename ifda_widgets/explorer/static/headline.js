// One number in large figures, such as the accuracy, with a note under it.

export default element((body) => {
  const [number, name, help] = [h("b"), h("span"), h("span")];
  const small = h("div", { class: "ifda-note" });
  const explain = whenChanged((terms) => redraw(help, explainer(terms)));
  body.append(h("div", {}, number, " ", name, help), small);
  return ({ kind, figure, words, note, terms }) => {
    if (!kind) return;
    body.className = `ifda-figure ifda-live-${kind}`;
    number.textContent = figure;
    name.textContent = words;
    small.textContent = note;
    explain(terms);
  };
});
