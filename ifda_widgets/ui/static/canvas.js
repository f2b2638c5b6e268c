// The frame round a live chart: its title, note, menus and sentence. live.js draws the chart.

export default element((body, model, { on, set, say, cleanups }) => {
  const [title, note] = heading("", "");
  const [help, menus] = [h("span"), h("div", { class: "ifda-menus" })];
  const save = h("select", {
    class: "ifda-save",
    onchange: () => {
      model.send({ event: "save", kind: save.value });
      save.value = "";
    },
  }, h("option", { value: "", hidden: true }, "↓"), ["png", "svg"].map((kind) => h("option", { value: kind }, kind.toUpperCase())));
  const host = h("div", { class: "ifda-plot", role: "img" });
  // The plot's label says the same, so a screen reader need not hear it twice.
  const [first, later] = [h("span"), h("span", { class: "ifda-later" })];
  const sentence = h("div", { class: "ifda-sentence", "aria-hidden": "true" }, first, later);
  const aside = h("div", { class: "ifda-aside" }); // A crowded screen has its sentences behind the "?".
  const failure = h("div", { class: "ifda-error", role: "alert" });
  body.className = "ifda-chart";
  body.append(h("div", { class: "ifda-head" }, title, help, menus, save), note, host, sentence, failure);
  function emit(message) {
    if (message.event === "drag") set("_drag", message);
    else model.send(message);
  }
  // A report has Vega in its page. Elsewhere it comes apart from the widget, and may be late.
  const late = "The code that draws charts has not arrived yet. Python may be busy, or out of reach.";
  const arrival = globalThis.ifdaVega ? Promise.resolve() : awaitAloud(sharedCode(model, "vega"), model, body, late);
  const chart = new LiveChart(host, arrival.then(() => globalThis.ifdaVega), emit, (words) => (failure.textContent = words));
  let timer;
  cleanups.push(() => chart.close(), () => clearTimeout(timer));

  /** Ask for the next piece of a figure that comes in pieces, as soon as nothing else is going on. */
  function askForMore() {
    if (!chart.view || isPageBusy(host)) timer = setTimeout(askForMore, chart.view ? 30 : QUIET_MS);
    else model.send({ event: model.get("content").pending ? "more" : "ahead" });
  }

  function goOn() {
    clearTimeout(timer);
    body.dataset.workAhead = model.get("work_ahead") ?? 0;
    if (model.get("content").pending || model.get("work_ahead")) askForMore();
  }
  on("change:work_ahead", goOn);

  const explain = whenChanged((terms) => redraw(help, explainer(terms, aside)));
  const offer = whenChanged((lists = []) => redraw(menus, lists.map(([label, labels, chosen], menu) => {
    const onchange = (event) => model.send({ event: "menu", menu, position: +event.target.value });
    return h("select", { "aria-label": label, title: label, "data-key": menu, onchange }, options(labels, chosen));
  })));
  return (content) => {
    clearTimeout(timer);
    body.hidden = !content.data;
    if (!content.data) return;
    body.dataset.title = content.title;
    body.classList.toggle("ifda-pending", !!content.pending);
    host.dataset.waiting = say("Drawing…");
    chart.keysHelp = say("Arrow keys move between marks, Enter selects one, and Escape clears the selection.");
    save.title = say("Save the chart");
    save.setAttribute("aria-label", save.title);
    setWords(title, content.title);
    setWords(note, content.note);
    // Drawing a chart lays out any new words first. So all the charts' sentences wait for the frame.
    requestAnimationFrame(() => {
      [, first.textContent, later.textContent] = content.sentence.match(/^(.*?(?:\.(?= )|$))(.*)/s);
      aside.textContent = content.sentence;
      sentence.hidden = !content.sentence;
    });
    host.setAttribute("aria-label", `${content.title}. ${content.sentence || content.note}`);
    host.style.height = `calc(${content.height}px + var(--taller, 0px))`;
    explain(content.terms);
    offer(content.menus);
    const data = () => Object.fromEntries(Object.entries(content.data).map(([name, table]) => [name, unpack(table)]));
    chart.show({ ...content, spec: model.get("_spec"), data });
    goOn();
  };
}, ["_spec"]);
