// A table of text, which may be sorted and turned page by page.

export default element((body, model) => ({ title, note, header, rows, sorted, page, terms, ticks, plainNames }) => {
  if (!header) return redraw(body);
  const button = (key, text, message, more = {}) =>
    h("button", { type: "button", "data-key": key, onclick: () => model.send(message), ...more }, text);
  const head = header.map((name, column) => {
    if (!sorted) return h("th", { scope: "col" }, name);
    const [sortedColumn, descending] = sorted;
    const direction = descending ? "descending" : "ascending";
    const order = column === sortedColumn ? direction : null;
    return h("th", { scope: "col", "aria-sort": order }, button(`sort${column}`, name, { event: "sort", column }));
  });
  const tick = (row, name, lit) =>
    ticks && h("input", { type: "checkbox", checked: lit, "aria-label": `Select ${name}`, "data-key": `tick${row}`, onchange: () => model.send({ event: "tick", row }) });
  const line = ({ row, cells: [first, ...rest], lit, current }) =>
    h("tr", { class: lit && "ifda-lit", "aria-current": current && "true" },
      h("th", { scope: "row" }, row == null ? first : [tick(row, first, lit), plainNames ? first : button(`row${row}`, first, { event: "row", row })]),
      rest.map((cell) => h("td", {}, cell)),
    );
  const turn = (text, step, label) =>
    button(label, text, { event: "page", page: page[0] + step }, { class: "ifda-button", "aria-label": `${label} page` });
  redraw(body,
    h("div", { class: "ifda-head" }, heading(title, note), explainer(terms),
      page && h("div", { class: "ifda-pager" }, turn("‹", -1, "Previous"), `${page[0] + 1} / ${page[1]}`, turn("›", 1, "Next"))),
    h("div", { class: "ifda-scroll" },
      h("table", { class: "ifda-table", "aria-label": title },
        h("thead", {}, h("tr", {}, head)), h("tbody", {}, rows.map(line)))),
  );
});
