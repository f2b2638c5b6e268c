// The top of the raw file. The grid is one stop for Tab, and the arrow keys move within it.

const HOW = "Click a line's number to make it the header, a cell to call its text missing, or two columns' names to pair them, lower bound first. Click again to take it back.";
const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

export default element((body, model) => {
  let picked = null; // The first column of a pair that is being made.
  let stop = null; // The key of the grid's button that Tab reaches.
  let shown = {};
  const send = (event, details) => model.send({ event, ...details });
  const button = (key, words, label, pressed, onclick, more = {}) =>
    h("button", { type: "button", "data-key": key, "aria-label": label, title: label, "aria-pressed": pressed === null ? null : `${pressed}`, onclick, ...more }, words);

  function pick(column, pair) {
    const first = picked;
    picked = first === null && !pair ? column : null;
    if (first === null && pair) send("unpair", { name: pair[0] });
    else if (first !== null && first !== column) send("pair", { first, second: column });
    draw(model.get("content"));
  }

  function move(event) {
    if (event.key === "Escape" && picked !== null) return pick(picked);
    const cell = event.target.closest("th, td");
    if (!STEPS[event.key] || !cell) return;
    event.preventDefault();
    const [down, right] = STEPS[event.key];
    const rows = event.currentTarget.rows;
    let row = cell.parentElement.rowIndex + down;
    let column = cell.cellIndex + right;
    for (; rows[row] && column >= 0 && (down || rows[row].cells[column]); row += down, column += right) {
      const next = rows[row].cells[column]?.querySelector("button");
      if (next) return next.focus();
    }
  }

  function setStop(table, key) {
    const buttons = [...table.querySelectorAll("button")];
    const chosen = buttons.find((each) => each.dataset.key === key) ?? buttons[0];
    for (const each of buttons) each.tabIndex = each === chosen ? 0 : -1;
    stop = key;
  }

  function grid({ lines, header, is_pointed, has_none, heads, columns, pairs, marks }) {
    const pairOf = (column) => pairs.find(([, first, second]) => column === first || column === second);
    const head = (column) => {
      if (column === null) return h("td");
      const pair = pairOf(column);
      return h("th", { scope: "col" }, button(`column${column}`, columns[column], `Pair column ${columns[column]}`, !!pair || picked === column, () => pick(column, pair), { class: picked === column && "ifda-picked" }));
    };
    const line = ([number, cells], row) => {
      const isHeader = number !== null && number === header;
      const isChosen = isHeader && is_pointed;
      const cell = (whole, place) => {
        const text = whole.trim();
        const isMissing = marks.includes(text);
        if (!text || (isHeader && !has_none)) return h("td", {}, h("span", {}, text));
        return h("td", {}, button(`cell${row}-${place}`, text, `${text} means missing`, isMissing, () => send("mark", { text, is_missing: !isMissing })));
      };
      return h("tr", { class: isHeader && !has_none ? "ifda-header" : number !== null && number < header && "ifda-skipped" },
        number === null ? h("td") : h("th", { scope: "row" }, button(`line${number}`, number + 1, `Line ${number + 1} is the header`, isChosen, () => send("header", { line: isChosen ? null : number }))),
        cells.map(cell));
    };
    const table = h("table", { "aria-label": "The file as it is", onkeydown: move, onfocusin: (event) => setStop(table, event.target.dataset.key) },
      heads.length > 0 && h("thead", {}, h("tr", {}, h("td"), heads.map(head))), h("tbody", {}, lines.map(line)));
    setStop(table, stop);
    return h("div", { class: "ifda-scroll ifda-lines" }, table);
  }

  function pairList({ pairs, columns, kinds }) {
    const item = ([name, first, second, kind], row) => {
      const change = (details) => send("change_pair", { name, to: name, kind, ...details });
      return h("span", { class: "ifda-chip" },
        h("input", { type: "text", size: 12, value: name, "aria-label": `Name of variable ${row + 1}`, "data-key": `name${row}`, onchange: (event) => change({ to: event.target.value.trim() }) }),
        `from ${columns[first]}, ${columns[second]} as`,
        h("select", { "aria-label": `Kind of variable ${row + 1}`, "data-key": `kind${row}`, onchange: (event) => change({ kind: +event.target.value }) }, options(kinds, kind)),
        button(`unpair${row}`, "×", `Unpair ${name}`, null, () => send("unpair", { name })));
    };
    return pairs.length > 0 && h("div", { class: "ifda-scroll ifda-chips ifda-pair-list" }, pairs.map(item));
  }

  function foot({ lines, marks, has_none, has_more }) {
    const mark = (text, row) => h("span", { class: "ifda-chip" }, text, button(`mark${row}`, "×", `${text} is not missing`, null, () => send("mark", { text, is_missing: false })));
    const typed = ({ target }) => target.value.trim() && send("mark", { text: target.value, is_missing: true });
    const plain = { class: "ifda-button" };
    return h("div", { class: "ifda-chips" },
      lines[0]?.[0] != null && button("none", "No header", null, has_none, () => send("no_header", { has_none: !has_none }), plain),
      has_more && button("more", "Show more", null, null, () => send("more"), plain),
      h("span", { class: "ifda-label" }, "Missing marks"), marks.map(mark),
      h("input", { type: "text", size: 14, placeholder: "one not shown", "aria-label": "Another missing mark", "data-key": "typed", onchange: typed }));
  }

  function draw(content) {
    if (!content.lines) return redraw(body);
    if (`${content.columns}` !== `${shown.columns}`) picked = null;
    const places = [...body.querySelectorAll(".ifda-scroll")].map((box) => [box.scrollLeft, box.scrollTop]);
    const words = picked === null ? HOW : `Now click the upper bound that goes with ${content.columns[picked]}.`;
    redraw(body, grid(content), h("div", { class: "ifda-hint", role: "status" }, words), pairList(content), foot(content));
    body.querySelectorAll(".ifda-scroll").forEach((box, index) => box.scrollTo(...(places[index] ?? [0, 0])));
    const header = body.querySelector(".ifda-header");
    if (header && !content.is_pointed && content.header !== shown.header) {
      body.firstChild.scrollTop = header.offsetTop - 3 * header.offsetHeight;
    }
    shown = content;
  }

  body.classList.add("ifda-raw");
  return draw;
});
