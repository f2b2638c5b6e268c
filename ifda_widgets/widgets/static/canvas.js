/** Import Vega once for the page, from the widget that carries it. */
function libraries(model) {
  globalThis.ifdaVegaReady ??= (async () => {
    const carrier = await model.widget_manager.get_model(model.get("_vega").slice("IPY_MODEL_".length));
    const url = URL.createObjectURL(new Blob([carrier.get("bundle")], { type: "text/javascript" }));
    await import(url);
    URL.revokeObjectURL(url);
    return globalThis.ifdaVega;
  })().catch((error) => {
    delete globalThis.ifdaVegaReady;
    throw error;
  });
  return globalThis.ifdaVegaReady;
}

function unpackColumn({ text, values, bytes, flags, numbers }) {
  // A buffer need not be aligned, so it is copied before it is read as numbers.
  const typed = (Type, view) => new Type(view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength));
  if (text) return text;
  if (values) return Array.from(typed(Uint16Array, bytes), (code) => values[code]);
  if (flags) return typed(Uint8Array, flags);
  return typed(Float64Array, numbers);
}

/** Turn a table's packed columns into one object for each row. */
function unpack(table) {
  const rows = [];
  for (const [name, packed] of Object.entries(table)) {
    unpackColumn(packed).forEach((value, row) => {
      rows[row] ??= {};
      rows[row][name] = value;
    });
  }
  return rows;
}

export default element((body, model, { set, cleanups }) => {
  const [title, note] = heading("", "");
  const menus = h("div", { class: "ifda-menus" });
  const save = h("select", {
    class: "ifda-save",
    "aria-label": "Save the chart",
    title: "Save the chart",
    onchange: () => {
      model.send({ event: "save", kind: save.value });
      save.value = "";
    },
  }, h("option", { value: "", hidden: true }, "↓"), ["png", "svg"].map((kind) => h("option", { value: kind }, kind.toUpperCase())));
  const host = h("div", { class: "ifda-plot", role: "img" });
  const failure = h("div", { class: "ifda-error", role: "alert" });
  body.className = "ifda-chart";
  body.append(h("div", { class: "ifda-head" }, title, menus, save), note, host, failure);
  function emit(message) {
    if (message.event === "drag") set("_drag", message);
    else model.send(message);
  }
  const chart = new LiveChart(host, libraries(model), emit, (words) => (failure.textContent = words));
  cleanups.push(() => chart.close());

  let built = "";
  return (content) => {
    body.hidden = !content.data;
    if (!content.data) return;
    body.dataset.title = content.title;
    setWords(title, content.title);
    setWords(note, content.note);
    host.setAttribute("aria-label", `${content.title}. ${content.note}`);
    host.style.height = `${content.height}px`;
    const wanted = JSON.stringify(content.menus);
    if (wanted !== built) {
      built = wanted;
      redraw(menus, (content.menus ?? []).map(([label, labels, chosen], menu) => {
        const onchange = (event) => model.send({ event: "menu", menu, position: +event.target.value });
        return h("select", { "aria-label": label, title: label, "data-key": menu, onchange }, options(labels, chosen));
      }));
    }
    const data = () => Object.fromEntries(Object.entries(content.data).map(([name, table]) => [name, unpack(table)]));
    chart.show({ ...content, spec: model.get("_spec"), data });
  };
}, ["_spec"]);
