export default element((body, model, { set }) => ({ columns, kinds }) => {
  if (!columns) return redraw(body);
  const pairs = model.get("value");
  const change = (row, field, value) => set("value", pairs.with(row, pairs[row].with(field, value)));
  const line = (pair, row) => {
    const named = (what) => ({ "aria-label": `${what} of variable ${row + 1}`, "data-key": `${what}${row}` });
    const menu = (what, field, labels) =>
      h("select", { ...named(what), onchange: (event) => change(row, field, +event.target.value) }, options(labels, pair[field]));
    return h("div", { class: "ifda-pair" },
      h("input", { type: "text", value: pair[0], ...named("Name"), onchange: (event) => change(row, 0, event.target.value.trim()) }),
      "from", menu("First column", 1, columns), "and", menu("Second column", 2, columns), "as", menu("Kind", 3, kinds),
      h("button", { type: "button", class: "ifda-button", ...named("Removal"), onclick: () => set("value", pairs.toSpliced(row, 1)) }, "Remove"),
    );
  };
  const add = () => {
    const used = pairs.flatMap(([, first, second]) => [first, second]);
    const [first = 0, second = first] = columns.map((_, column) => column).filter((column) => !used.includes(column));
    let number = pairs.length + 1;
    while (pairs.some(([name]) => name === `variable ${number}`)) number++;
    set("value", [...pairs, [`variable ${number}`, first, second, 0]]);
  };
  body.className = "ifda-pairs";
  const scrolled = body.querySelector(".ifda-scroll")?.scrollTop ?? 0;
  const list = h("div", { class: "ifda-scroll" }, pairs.map(line));
  redraw(body, list, columns.length > 1 && h("button", { type: "button", class: "ifda-button", "data-key": "add", onclick: add }, "Pair two columns"));
  list.scrollTop = scrolled;
}, ["value"]);
