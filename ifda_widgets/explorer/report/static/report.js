// What the kernel does for linked widgets, done here by choosing among recorded states.
// Only the selection, and the order of the table's rows, are worked out in the page.

/** Undo `_recorded` in row_table.py: return each row's rank and cell in one column. */
function tableColumn({ rank: ranks, cells, steps, decimals }) {
  const rank = unpackColumn(ranks);
  let sum = 0;
  const inOrder = cells ? unpackColumn(cells) : Array.from(unpackColumn(steps), (step) => ((sum += step) / 10 ** decimals).toFixed(decimals));
  const texts = [];
  [...rank.keys()].sort((a, b) => rank[a] - rank[b]).forEach((row, place) => (texts[row] = inOrder[place]));
  return { rank, texts };
}

/** The rows of a recorded table, in the order and on the page that its user has asked for. */
function tableContent({ content, columns: recorded, size }, { sorted, page }, isFirst, isLit) {
  const columns = Object.values(recorded).map(tableColumn);
  if (!sorted || sorted[0] >= columns.length) sorted = content.sorted;
  const { rank } = columns[sorted[0]];
  const sign = sorted[1] ? -1 : 1;
  const order = [...rank.keys()].sort((a, b) => isFirst(b) - isFirst(a) || sign * (rank[a] - rank[b]));
  const rows = order.slice(page * size, (page + 1) * size)
    .map((row) => ({ row, cells: columns.map(({ texts }) => texts[row]), lit: isLit(row) }));
  return { ...content, rows, sorted, page: [page, content.page[1]], plainNames: true };
}

/** One recorded layout, live in `root`. It shares nothing with any other on the page. */
class Replay {
  members = []; // Each element's node and model.
  selected = null; // A Set of positions in the whole table, or null.
  listedFirst = null; // The selection before any ticks in the table, so that ticking moves no row.
  table = { page: 0 }; // The table's page, and its `sorted` column once the user has chosen one.

  constructor({ index, restore }, root) {
    Object.assign(this, { index, restore, root, chosen: { ...index.start } });
    root.replaceChildren(build(index.tree, (node) => {
      const model = new ReplayModel((message) => this.hear(node, model, message));
      this.members.push({ node, model });
      model.show(this.traitsOf(node));
      return model;
    }));
  }

  /** The recording of the chosen settings, with the position of each row that it shows. */
  get state() {
    const { delta, orthogonality, part } = this.chosen;
    const stamp = `${delta} ${orthogonality} ${part}`;
    if (this.opened?.stamp !== stamp) {
      const { shown, rows } = this.restore(this.index.states[this.index.deltas.indexOf(delta)][`${orthogonality} ${part}`]);
      this.opened = { stamp, shown, positions: [...unpackColumn(rows.position)] };
    }
    return this.opened;
  }

  positionOf(role, row) {
    return role === "all rows" ? row : this.state.positions[row];
  }

  traitsOf({ element, role }) {
    const { index, selected, state } = this;
    const traits = this.restore(role === "map" ? state.shown[element][this.chosen.focus] : state.shown[element]);
    const { content, places } = traits;
    const isAmong = (positions) => (row) => !!positions?.has(this.positionOf(role, row));
    if (content.data) {
      if (selected) showSelection(content, places, isAmong(selected));
      content.stamp = state.stamp;
      if (!places?.x) content.gesture = "";
      if (role !== "map") content.menus = []; // Other directions and variables are not recorded.
    }
    if (role === "delta") content.stops = index.deltas;
    if (role === "notice") content.paragraphs = index.notice ? [["warning", index.notice]] : [];
    if (role === "clear") content.label = `Clear ${(selected?.size ?? 0).toLocaleString("en")} selected`;
    if (role === "table") {
      if (selected) content.note += ` · ${state.positions.filter((each) => selected.has(each)).length.toLocaleString("en")} selected`;
      traits.content = tableContent(traits, this.table, isAmong(this.listedFirst), isAmong(selected));
    }
    return traits;
  }

  select(role, rows) {
    this.selected = rows.length ? new Set(rows.map((row) => this.positionOf(role, row))) : null;
    this.listedFirst = this.selected;
    this.table.page = 0;
  }

  /** Select the rows whose places in a chart pass a test. */
  selectWhere(role, model, test) {
    this.select(role, unpack(model.get("places")).flatMap((place, row) => (test(place) ? [row] : [])));
  }

  click(role, model, { datum, x }) {
    if (role === "curve") {
      const gap = (delta) => Math.abs(Math.sqrt(delta) - Math.sqrt(Math.max(x, 0)));
      [this.chosen.delta] = [...this.index.deltas].sort((a, b) => gap(a) - gap(b));
    } else if (datum && "block" in datum) {
      this.chosen.focus = datum.column;
      this.selectWhere(role, model, (place) => place.column === datum.column && place.block === datum.block);
    } else {
      this.select(role, datum && "row" in datum ? [datum.row] : []);
    }
  }

  useTable(model, { event, row, column, page }) {
    const { sorted, page: [, pages] } = model.get("content");
    if (event === "page") this.table.page = Math.min(Math.max(page, 0), pages - 1);
    if (event === "sort") this.table = { page: 0, sorted: [column, column === sorted[0] ? !sorted[1] : column >= model.get("measures")] };
    if (event === "tick") {
      const ticked = new Set(this.selected);
      if (!ticked.delete(this.state.positions[row])) ticked.add(this.state.positions[row]);
      this.selected = ticked.size ? ticked : null;
    }
  }

  hear({ role }, model, message) {
    const { chosen, index } = this;
    const { event, value, x, y } = message;
    const within = (at, ends) => at === undefined || (at >= Math.min(...ends) && at <= Math.max(...ends));
    if (role === "table") this.useTable(model, message);
    else if (role === "delta") chosen.delta = value;
    else if (role === "orthogonality") chosen.orthogonality = index.orthogonalities[value[0]];
    else if (role === "part") [chosen.part, this.table.page] = [index.parts[value[0]], 0];
    else if (event === "menu") chosen.focus = index.order[message.position];
    else if (event === "brush") this.selectWhere(role, model, (place) => place.among !== 0 && within(place.x, x) && within(place.y, y));
    else if (event === "click") this.click(role, model, message);
    else this.select(role, []);
    this.root.classList.toggle("ifda-selecting", !!this.selected);
    for (const member of this.members) member.model.show(this.traitsOf(member.node));
  }
}

/** Light a chart's selected marks, and count the selected rows in each block of a mosaic. */
function showSelection(content, places, isSelected) {
  for (const table of Object.values(content.data)) {
    if (table.lit && table.row) {
      table.lit = { flags: Uint8Array.from(unpackColumn(table.row), isSelected) };
    } else if (table.block) {
      const counts = new Map();
      const key = ({ column, block }) => `${column} ${block}`;
      unpack(places).forEach((place, row) => isSelected(row) && counts.set(key(place), (counts.get(key(place)) ?? 0) + 1));
      table.selected = { numbers: Float64Array.from(unpack(table), (cell) => counts.get(key(cell)) ?? 0) };
      content.params.selecting = true;
    }
  }
}

new Replay(await openRecording(document.getElementById("recording").textContent), document.querySelector("main"));
