// One number in large figures, such as the accuracy, with a note under it.

export default element((body, model, { cleanups }) => {
  const [number, name, help] = [h("b"), h("span"), h("span")];
  const small = h("div", { class: "ifda-note" });
  const rare = h("div", { class: "ifda-note ifda-recall" });
  const [under, warning] = [h("div", { class: "ifda-note ifda-base" }), h("div", { class: "ifda-caution" })];
  // The ratio's note is behind its "?".
  const explain = whenChanged((terms) => redraw(help, explainer(terms, model.get("content").kind === "ratio" && small)));
  const [future, futureHelp] = [h("span"), h("span")];
  const outlook = h("div", { class: "ifda-note ifda-outlook" }, future, futureHelp);
  const explainOutlook = whenChanged((terms) => redraw(futureHelp, explainer(terms)));
  body.append(h("div", {}, number, " ", name, help), h("div", {}, small, outlook, rare, under, warning));
  let timer;
  cleanups.push(() => clearTimeout(timer));

  /** Ask for the next folds of the cross-validated accuracy, as soon as nothing else is going on. */
  function askForMore() {
    if (isPageBusy(body)) timer = setTimeout(askForMore, 30);
    else model.send({ event: "ahead" });
  }

  return (content) => {
    const { kind, figure, words, note, recall = "", base = "", caution = "", terms } = content;
    clearTimeout(timer);
    if (!kind) return;
    // The first wait lets the charts of the same change begin to draw.
    if (content.pending) timer = setTimeout(askForMore, body.dataset.workAhead > 0 ? 0 : QUIET_MS);
    body.dataset.workAhead = content.pending ?? 0;
    future.textContent = content.outlook ?? "";
    outlook.classList.toggle("ifda-validated", !!content.is_validated);
    explainOutlook(content.outlook_terms);
    body.className = `ifda-figure ifda-live-${kind}`;
    number.textContent = figure;
    name.textContent = words;
    small.textContent = note;
    rare.textContent = recall;
    under.textContent = base;
    warning.textContent = caution;
    small.hidden = kind === "ratio" && !terms;
    explain(terms);
  };
});
