// The dialog that asks before unsaved work is lost: see ask_first.py.

/** Show the dialog in `parent`, and resolve to whether the user goes on. */
function showQuestion(parent, model, question, canGoOn) {
  const { unsaved, save: saveLabel } = model.get("content");
  const button = (words, onclick, more = {}) => h("button", { type: "button", class: "ifda-button", onclick, ...more }, words);
  const words = h("p", { role: "status" }, unsaved);
  const error = h("div", { class: "ifda-error", role: "alert" });
  const save = button(saveLabel, () => model.send({ event: "save" }), { class: "ifda-button ifda-main" });
  const goOn = button("Go on without saving", () => dialog.close("go on"), { hidden: !canGoOn });
  const stay = button("Stay", () => dialog.close(), { autofocus: true });
  const dialog = h("dialog", { class: "ifda ifda-dialog", "aria-label": question, onkeydown: (event) => event.stopPropagation() },
    h("div", { class: "ifda-title" }, question), words, error, h("div", { class: "ifda-answers" }, save, goOn, stay));

  const showError = () => (error.textContent = model.get("error"));
  // The dialog stays open after saving, because leaving the page at once could cancel the download.
  function onSaved({ event, name }, buffers) {
    if (event !== "saved") return;
    download(name, buffers[0]);
    words.textContent = `Your browser is downloading ${name}. Check that it has arrived before you go on.`;
    goOn.textContent = "Go on";
  }
  model.on("change:error", showError);
  model.on("msg:custom", onSaved);
  parent.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => {
    model.off("change:error", showError);
    model.off("msg:custom", onSaved);
    dialog.remove();
    resolve(dialog.returnValue === "go on");
  }));
}

// The listeners belong to the model and not to a view, because work in a closed tab has no view.
export default () => {
  const views = new Set();
  const { initialize, render } = element((body, model, { cleanups }) => {
    views.add(body);
    cleanups.push(() => views.delete(body));
    return () => body.parentElement.classList.toggle("ifda-empty", !model.get("error"));
  })();

  function listen(model) {
    const shownWidget = () => [...views].map(wholeWidget).find((widget) => widget.getClientRects().length);
    const ask = (question, canGoOn = true) => showQuestion(shownWidget() ?? document.body, model, question, canGoOn);
    model.on("msg:custom", async ({ event, question }) => {
      if (event === "ask") model.send({ event: (await ask(question)) ? "go_on" : "stay" });
    });
    // An app's page sends this event, and collects a question from each widget that has unsaved work.
    const onLeaving = ({ detail }) => model.get("content").unsaved && detail.questions.push(ask);
    document.addEventListener("ifda-leaving", onLeaving);
    return () => document.removeEventListener("ifda-leaving", onLeaving);
  }

  return {
    initialize(context) {
      initialize(context);
      return listen(context.model);
    },
    render,
  };
};
