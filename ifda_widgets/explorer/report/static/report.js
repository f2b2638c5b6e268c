// What the kernel does for the Explorer, done here by choosing among recorded states.
// Only the selection is worked out in the page.

const MOST_LISTED = 200;
const { index, restore } = await openRecording(document.getElementById("recording").textContent);
const chosen = { ...index.start };
const shown = []; // Each element's node and model.
let selected = null; // A Set of positions in the whole table, or null.
let state; // The recording of the chosen settings,
let rows; // and the rows that it shows.

function chooseState() {
  state = index.states[index.deltas.indexOf(chosen.delta)][`${chosen.orthogonality} ${chosen.part}`];
  rows = unpack(restore(state.rows));
}

const positionOf = (role, row) => (role === "all rows" ? row : rows[row].position);
const selectedRows = () => rows.filter(({ position }) => selected?.has(position));

/** Light a chart's selected marks, and count the selected rows in each block of the mosaic. */
function withSelection(content, role) {
  if (!selected) return content;
  for (const table of Object.values(content.data)) {
    if (table.lit && table.row) {
      const lit = unpackColumn(table.row).map((row) => selected.has(positionOf(role, row)));
      table.lit = { flags: Uint8Array.from(lit) };
    } else if (table.block) {
      const counts = new Map();
      const key = ({ column, block }) => `${column} ${block}`;
      for (const row of selectedRows()) counts.set(key(row), (counts.get(key(row)) ?? 0) + 1);
      table.selected = { numbers: Float64Array.from(unpack(table), (cell) => counts.get(key(cell)) ?? 0) };
      content.params.selecting = true;
    }
  }
  return content;
}

function listing() {
  const listed = (selected ? selectedRows() : [...rows]).sort((a, b) => b.ldac - a.ldac);
  const count = `${listed.length.toLocaleString("en")} ${selected ? "selected" : "rows"}`;
  const cells = (row) => [row.name, row.true, row.predicted, row.ldac.toFixed(3), row.farness.toFixed(3)];
  const hasStandIns = "stand_ins" in rows[0];
  return {
    title: "Observations",
    note: listed.length > MOST_LISTED ? `${count}; the ${MOST_LISTED} least sure are listed` : count,
    header: ["Observation", "True", "Predicted", "ℓDAC", "Farness", ...(hasStandIns ? ["Stand-ins"] : [])],
    rows: listed.slice(0, MOST_LISTED).map((row) => ({ cells: cells(row).concat(row.stand_ins ?? []) })),
  };
}

function traitsOf({ element, role }) {
  const traits = restore(role === "map" ? state.maps[chosen.focus] : state.shown[element]);
  const { content } = traits;
  if (content.data) {
    withSelection(content, role);
    content.stamp = `${chosen.delta} ${chosen.orthogonality} ${chosen.part}`;
    if (role !== "map") content.menus = []; // Other directions and variables are not recorded.
  }
  if (role === "delta") content.stops = index.deltas;
  if (role === "listing") traits.content = listing();
  if (role === "notice") content.paragraphs = index.notice ? [["warning", index.notice]] : [];
  if (role === "clear") content.label = `Clear ${(selected?.size ?? 0).toLocaleString("en")} selected`;
  return traits;
}

function update() {
  chooseState();
  document.body.classList.toggle("ifda-selecting", !!selected);
  for (const { node, model } of shown) model.show(traitsOf(node));
}

function select(positions) {
  selected = positions.length ? new Set(positions) : null;
}

function brush({ role }, places, { x, y }) {
  const within = (value, ends) => value === undefined || (value >= Math.min(...ends) && value <= Math.max(...ends));
  const isInside = (place) => place.among !== 0 && within(place.x, x) && within(place.y, y);
  select(unpack(places).flatMap((place, row) => (isInside(place) ? [positionOf(role, row)] : [])));
}

function click({ role }, { datum, x }) {
  if (role === "curve") {
    const gap = (delta) => Math.abs(Math.sqrt(delta) - Math.sqrt(Math.max(x, 0)));
    [chosen.delta] = [...index.deltas].sort((a, b) => gap(a) - gap(b));
  } else if (datum && "block" in datum) {
    chosen.focus = datum.column;
    select(rows.filter((row) => row.column === datum.column && row.block === datum.block).map((row) => row.position));
  } else {
    select(datum && "row" in datum ? [positionOf(role, datum.row)] : []);
  }
}

function hear(node, model, message) {
  const { event, value } = message;
  if (event === "value" && node.role === "delta") chosen.delta = value;
  else if (event === "value" && node.role === "part") chosen.part = index.parts[value[0]];
  else if (event === "value") chosen.orthogonality = index.orthogonalities[value[0]];
  else if (event === "menu") chosen.focus = index.order[message.position];
  else if (event === "brush") brush(node, model.get("places"), message);
  else if (event === "click") click(node, message);
  else selected = null;
  update();
}

function modelOf(node) {
  const model = new ReplayModel((message) => hear(node, model, message));
  model.show(traitsOf(node));
  shown.push({ node, model });
  return model;
}

chooseState();
document.querySelector("main").replaceChildren(build(index.tree, modelOf));
