export default element((body, model, { set }) => {
  const { titles } = model.get("content");
  const last = titles.length;
  const go = (step) => set("value", Math.min(Math.max(step, 1), last));
  const mover = (name, by, style) =>
    h("button", { type: "button", class: style, onclick: () => go(model.get("value") + by) }, name);
  const [back, next] = [mover("Back", -1, "ifda-button"), mover("Next", 1, "ifda-button ifda-main")];
  const dots = titles.map((title, k) =>
    h("button", { type: "button", title, "aria-label": `Step ${k + 1}: ${title}`, onclick: () => go(k + 1) }, k + 1),
  );
  const [title, words] = [h("div", { class: "ifda-step-title" }), h("div", { class: "ifda-step-words" })];
  const onkeydown = (event) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (by) go(model.get("value") + by);
  };
  body.className = "ifda-stepper";
  body.append(
    h("div", { class: "ifda-step-bar", onkeydown }, back, next, h("div", { class: "ifda-dots" }, dots)),
    h("div", { "aria-live": "polite" }, title, words),
  );
  return ({ notes = [] }) => {
    const step = model.get("value");
    back.setAttribute("aria-disabled", step === 1);
    next.setAttribute("aria-disabled", step === last);
    dots.forEach((dot, k) => dot.setAttribute("aria-current", k + 1 === step && "step"));
    [title.textContent, words.textContent] = notes;
  };
}, ["value"]);
