// The sandbox's buttons. Each sends the same command as its key does on the board.

const KEYS = [
  ["Space", "select the next rectangle; with Shift, the one before"],
  ["Arrows", "move it; with Shift, resize it"],
  ["A, B, C, D", "relabel it; if none is selected, choose the class to draw"],
  ["N", "add a rectangle"],
  ["Delete", "delete it"],
  ["Escape", "clear the selection"],
  ["Ctrl+Z", "undo; with Shift, redo"],
  ["Shift+drag", "draw on top of other rectangles"],
];

export default element((body, model, { set, cleanups }) => {
  const status = h("div", { class: "ifda-tools-status", role: "status" });
  const row = h("div", { class: "ifda-tools" });
  const help = explainer(KEYS);
  for (const name of ["aria-label", "title"]) help.firstChild.setAttribute(name, "The board's keys");
  body.append(row, h("div", { class: "ifda-tools-foot" }, status, h("span", { class: "ifda-note" }, "Keys", help)));
  // After a press on a button the focus is here, and Ctrl+Z must not go to the notebook.
  body.addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "z") return;
    event.preventDefault();
    event.stopPropagation();
    model.send({ event: "command", name: event.shiftKey ? "redo" : "undo", arguments: [] });
  });
  const watcher = new ResizeObserver(() => {
    if (body.clientWidth > 200) set("room", body.clientWidth);
  });
  watcher.observe(body);
  cleanups.push(() => watcher.disconnect());

  function button(words, name, isUsable, attributes = {}, ...values) {
    const onclick = () => isUsable && model.send({ event: "command", name, arguments: values });
    const key = [name, ...values].join("-");
    return h("button", { type: "button", class: "ifda-button", "aria-disabled": `${!isUsable}`, "data-key": key, onclick, ...attributes }, words);
  }

  const rebuild = whenChanged(({ classes, pen, label, canUndo, canRedo }) => {
    const swatches = (caption, name, current) => [
      h("span", { class: "ifda-note" }, caption),
      ...classes.map(([letter, colour]) => button(letter, name, !!current, {
        class: "ifda-button ifda-swatch",
        style: `--colour: ${colour}`,
        "aria-label": `${caption} ${letter}`,
        "aria-pressed": `${letter === current}`,
      }, letter)),
    ];
    redraw(row,
      h("div", {}, swatches("Draw", "choose", pen), button("Add", "add", true)),
      h("div", {}, swatches("Relabel", "relabel", label), button("Delete", "delete", !!label)),
      h("div", {}, button("Undo", "undo", canUndo), button("Redo", "redo", canRedo)),
    );
  });
  return ({ status: words, ...rest }) => {
    if (!rest.classes) return;
    rebuild(rest);
    status.textContent = words;
  };
});
