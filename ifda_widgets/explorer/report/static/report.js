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

/** One recorded scene, live in its slots. It shares nothing but with its `kin`: the scenes of its state. */
class Replay {
  members = []; // Each element's node, DOM node and model.
  kin = [];
  listedFirst = null; // The selection before any ticks in the table, so that ticking moves no row.
  table = { page: 0 }; // The table's page, and its `sorted` column once the user has chosen one.

  constructor({ plan, ...index }, restore, number) {
    Object.assign(this, { index: { ...index, ...restore(plan) }, restore, remarks: new Map() });
    const { start, focus, selected, trees } = this.index;
    Object.assign(this, { chosen: { ...start }, focus });
    this.select("all rows", selected ?? []); // `selected` is a Set of positions in the whole table, or null.
    trees.forEach((tree, at) => {
      const slot = document.querySelector(`[data-slot="${number} ${at}"]`);
      if (!slot) return; // The notebook cleared that output.
      const place = slot.closest(".ifda-place");
      if (place) this.remarks.set(place, h("div", { class: "ifda ifda-apart" }));
      const el = build(tree, (node, el) => {
        const member = { node, el, model: new ReplayModel((message) => this.hear(member, message)) };
        this.members.push(member);
        member.model.show(this.traitsOf(member));
        return member.model;
      });
      el.style.cssText += slot.style.cssText;
      slot.replaceWith(el);
    });
    this.remarks.forEach((remark, place) => place.prepend(remark));
  }

  /** The recording of the chosen settings, with the position of each row that it shows. */
  get state() {
    const { axes, states } = this.index;
    const stamp = Object.values(this.chosen).join(" ");
    if (this.opened?.stamp !== stamp) {
      const { shown, rows } = this.restore(states[Object.keys(axes).map((name) => axes[name].indexOf(this.chosen[name])).join(" ")]);
      this.opened = { stamp, shown, positions: rows ? [...unpackColumn(rows.position)] : [] };
    }
    return this.opened;
  }

  positionOf(role, row) {
    return role === "all rows" ? row : this.state.positions[row];
  }

  traitsOf({ node: { element, role }, el, model, option, picked }) {
    const { index, selected, state } = this;
    const shown = state.shown[element];
    const traits = this.restore(shown.byClass?.[this.focus] ?? shown.byMenu?.[option ?? shown.at] ?? shown);
    const { content, places } = traits;
    const isAmong = (positions) => (row) => !!positions?.has(this.positionOf(role, row));
    const count = (selected?.size ?? 0).toLocaleString("en");
    if (content.data) {
      if (selected) showSelection(content, places, isAmong(selected));
      content.stamp = state.stamp;
      if (!places?.x) content.gesture = "";
      // The class map's menu and any in `byMenu` work. Other directions and variables are not recorded.
      if (!shown.byMenu && role !== "map") content.menus = [];
    }
    if (role === "delta") content.stops = index.axes.delta;
    if (role === "notice") content.paragraphs = index.notice ? [["warning", index.notice]] : [];
    if (role === "clear") [content.label, el.hidden] = [fillIn(content.label, [count]), !selected];
    if (role === "fold") traits.value = !!model.get("value");
    if (role === "selection") {
      // The option that was picked stays in view only for as long as it is true of the selection.
      const isPicked = picked !== undefined && this.hasSelected(traits.picks[picked].rows);
      content.count = selected ? fillIn(index.count, [count]) : "";
      traits.value = isPicked ? [picked] : selected ? [] : [0];
    }
    if (role === "table") {
      if (selected) content.note += ` · ${fillIn(index.count, [state.positions.filter((each) => selected.has(each)).length.toLocaleString("en")])}`;
      traits.content = tableContent(traits, this.table, isAmong(this.listedFirst), isAmong(selected));
    }
    return traits;
  }

  hasSelected(positions) {
    return positions.length === (this.selected?.size ?? 0) && positions.every((each) => this.selected.has(each));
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
      [this.chosen.delta] = [...this.index.axes.delta].sort((a, b) => gap(a) - gap(b));
    } else if (datum && "block" in datum) {
      const before = [...(this.selected ?? [])];
      this.focus = datum.column;
      this.selectWhere(role, model, (place) => place.column === datum.column && place.block === datum.block);
      if (this.hasSelected(before)) this.select(role, []); // A second click on a block clears it.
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

  hear(member, message) {
    const { chosen, index } = this;
    const { node: { role }, model } = member;
    const { event, value, x, y } = message;
    const before = { focus: this.focus, selected: this.selected };
    const within = (at, ends) => at === undefined || (at >= Math.min(...ends) && at <= Math.max(...ends));
    if (!role) return;
    if (role === "fold") return model.tell("change:content");
    if (role === "table") this.useTable(model, message);
    else if (role in index.axes) chosen[role] = model.get("choices")?.[value[0]] ?? value;
    else if (role === "class") this.focus = index.order[value[0]];
    else if (role === "selection") this.pick(member, value[0]);
    else if (event === "menu" && role === "map") this.focus = index.order[message.position];
    else if (event === "menu") member.option = message.position;
    else if (event === "brush") this.selectWhere(role, model, (place) => place.among !== 0 && within(place.x, x) && within(place.y, y));
    else if (event === "click") this.click(role, model, message);
    else this.select(role, []);

    const setting = role === "curve" ? "delta" : role;
    for (const other of this.kin) {
      if (other.index.axes[setting]?.includes(chosen[setting])) other.chosen[setting] = chosen[setting];
      if (role === "rows") other.table.page = 0;
      if (other === this || other.index.table !== index.table) continue;
      if (this.focus !== before.focus) other.focus = this.focus;
      if (this.selected !== before.selected) other.select("all rows", [...(this.selected ?? [])]);
    }
    for (const each of this.kin) {
      for (const member of each.members) member.model.show(each.traitsOf(member));
    }
    for (const each of this.kin) each.remark();
  }

  pick(member, option) {
    const { rows, focus } = member.model.get("picks")[option] ?? {};
    if (rows) [member.picked, this.focus] = [option, focus ?? this.focus];
    if (rows) this.select("all rows", rows);
  }

  /** Say which settings differ from what a control elsewhere on the page shows, until that is moved. */
  remark() {
    const controlOf = (scene, name) => scene.members.find(({ node }) => node.role === name)?.model;
    const lines = Object.entries(this.chosen).flatMap(([name, value]) => {
      const other = this.kin.find((each) => controlOf(each, name) && each.chosen[name] !== value);
      if (!other || controlOf(this, name)) return [];
      const control = controlOf(other, name);
      const { label, options } = control.get("content");
      return options ? `${label}: ${options[control.get("choices").indexOf(value)] ?? value}` : `δ = ${+value.toFixed(4)}`;
    });
    if (!this.members.some(({ node }) => node.role === "notice") && controlOf(this, "delta")) lines.push(this.index.notice);
    this.remarks.forEach((remark) => (remark.textContent = lines.filter(Boolean).join(" · ")));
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

const { index, restore } = await openRecording(document.getElementById("recording").textContent);
const replays = index.map((scene, number) => new Replay(scene, restore, number));
for (const replay of replays) {
  replay.kin = replays.filter((other) => other === replay || (other.index.state ?? NaN) === replay.index.state);
  replay.remark();
}
