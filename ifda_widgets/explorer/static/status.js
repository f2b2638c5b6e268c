// The status line: scores, the legend, progress, errors and warnings.

const LONG_NOTICE = 600; // A notice of more characters is cut short, even if it has no buttons.

function scoreLine({ scores, rows, terms }) {
  return h("div", { class: "ifda-scores" },
    scores.map(([name, value]) => h("span", {}, `${name} `, h("b", {}, value))),
    h("span", { class: "ifda-note" }, rows),
    explainer(terms));
}

/** Beside scores, the legend has its title. In the Explorer, each chart says what its colours mean. */
function legendLine({ legend, legend_title: title, scores }) {
  const swatch = ([name, colour]) => h("span", {}, h("i", { style: `background: ${colour}` }), name);
  return h("div", { class: "ifda-key", title },
    scores && h("div", { class: "ifda-note" }, title),
    h("div", { class: "ifda-legend" }, legend.map(swatch)));
}

/** Words with buttons beside them. Long ones are cut short until they are clicked or tabbed to. */
function offerLine({ words, buttons }, style, model) {
  const button = ([label, event], at) =>
    h("button", { type: "button", class: "ifda-button", "data-key": `offer${at}`, onclick: () => model.send({ event }) }, label);
  return h("div", { class: `${style} ifda-offer` },
    h("div", { tabindex: style === "ifda-warning" && 0, title: words, "data-key": "words" }, words),
    buttons.map(button));
}

/** What the edits did, with Undo and Redo. Both keep their places, and a double click is one press. */
function editsLine(words, history, model, say) {
  const button = (label, event) => {
    const onclick = ({ detail }) => history[event] && detail < 2 && model.send({ event, steps: history.undo });
    return h("button", { type: "button", class: "ifda-button", "aria-disabled": `${!history[event]}`, "data-key": event, onclick }, label);
  };
  return h("div", { class: "ifda-quiet ifda-news ifda-offer" },
    h("div", {}, words), history && [button(say("Undo"), "undo"), button(say("Redo"), "redo")]);
}

export default element((body, model, { say }) => whenChanged((content) => {
  const { scores, legend, notes = [], imputed: imputed, remark, edits, history, offer, refusal, progress = 1 } = content;
  function line(words, style) {
    if (words === offer?.line) return offerLine(offer, style, model);
    return words.length > LONG_NOTICE ? offerLine({ words, buttons: [] }, style, model) : h("div", { class: style }, words);
  }
  redraw(body,
    (scores || legend) && h("div", { class: "ifda-status" }, scores && scoreLine(content), legend && legendLine(content)),
    progress < 1 && h("label", { class: "ifda-note" }, say("Fitting"), " ", h("progress", { value: progress })),
    refusal && h("div", { class: "ifda-error", role: "alert" }, refusal),
    notes.map((note) => line(note, "ifda-warning")),
    imputed && line(imputed, "ifda-quiet"),
    remark && line(remark, "ifda-quiet"),
    edits && editsLine(edits, history, model, say),
  );
  body.classList.toggle("ifda-notices", "notes" in content);
  body.parentElement.classList.toggle("ifda-empty", !body.hasChildNodes());
}));
