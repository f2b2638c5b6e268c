// The report's linking: what the kernel does for the Explorer, over the rows in `report`.

const { rows, labels } = report;
const everyone = rows.name.map((_, row) => row);
const MOST_LISTED = 200;
let selected = null; // A Set of rows, or null.
let { focus } = report;

function filled(tables) {
  const inBlock = ({ column, block }) =>
    [...(selected ?? [])].filter((row) => rows.column[row] === column && rows.block[row] === block).length;
  const fill = (datum) => {
    if ("block" in datum) return { ...datum, selected: inBlock(datum) };
    return "row" in datum ? { ...datum, lit: !selected || selected.has(datum.row) } : { ...datum };
  };
  return Object.fromEntries(Object.entries(tables).map(([name, table]) => [name, table.map(fill)]));
}

function hear({ event, datum, x, y }) {
  const within = (value, ends) => value >= Math.min(...ends) && value <= Math.max(...ends);
  let test = (row) => row === datum?.row;
  if (event === "brush") {
    test = (row) => rows.given[row] === focus && within(rows.x[row], x) && within(rows.ldac[row], y);
  } else if (datum && "block" in datum) {
    focus = datum.column;
    test = (row) => rows.column[row] === datum.column && rows.block[row] === datum.block;
  }
  const chosen = everyone.filter(test);
  selected = chosen.length ? new Set(chosen) : null;
  update();
}

function panel(current, gesture, ...extras) {
  const [title, note] = heading("", "");
  const host = h("div", { class: "ifda-plot", role: "img" });
  const sentence = h("div", { class: "ifda-sentence" });
  const node = h("div", { class: "ifda-chart" }, h("div", { class: "ifda-head" }, title, extras), note, host, sentence);
  const chart = new LiveChart(host, globalThis.ifdaVega, hear, (words) => (note.textContent = words));
  const draw = () => {
    const scene = current();
    const params = "selecting" in scene.params ? { ...scene.params, selecting: !!selected } : scene.params;
    node.dataset.title = scene.title;
    title.textContent = scene.title;
    host.setAttribute("aria-label", `${scene.title}. ${scene.sentence}`);
    sentence.textContent = scene.sentence;
    note.textContent = scene.note;
    host.style.height = `${scene.height}px`;
    chart.show({ ...scene, params, gesture, data: () => filled(scene.tables) });
  };
  return { node, draw };
}

function grid(header, lines) {
  const line = ([first, ...rest]) => h("tr", {}, h("th", { scope: "row" }, first), rest.map((cell) => h("td", {}, cell)));
  const head = header && h("thead", {}, h("tr", {}, header.map((name) => h("th", { scope: "col" }, name))));
  return h("div", { class: "ifda-scroll" }, h("table", { class: "ifda-table" }, head, h("tbody", {}, lines.map(line))));
}

function chooseClass() {
  focus = Number(menu.value);
  update();
}

const menu = h("select", { "aria-label": "Class", onchange: chooseClass }, report.order.map((value) => h("option", { value }, labels[value])));
const listing = h("div", { class: "ifda-listing" });
const panels = [
  panel(() => report.mosaic),
  panel(() => report.maps[focus], "brush", menu),
  ...report.others.map((scene) => panel(() => scene)),
];

function update() {
  menu.value = focus;
  panels.forEach(({ draw }) => draw());
  const listed = [...(selected ?? everyone)].sort((a, b) => rows.ldac[b] - rows.ldac[a]);
  const count = `${listed.length.toLocaleString("en")} ${selected ? "selected" : "rows"}`;
  const line = (row) => [
    rows.name[row], labels[rows.true[row]], labels[rows.predicted[row]], rows.ldac[row].toFixed(3), rows.farness[row].toFixed(4),
  ];
  redraw(listing,
    heading("Observations", listed.length > MOST_LISTED ? `${count}; the ${MOST_LISTED} least sure are listed` : count),
    grid(["Observation", "True", "Predicted", "ℓDAC", "Farness"], listed.slice(0, MOST_LISTED).map(line)),
  );
}

function confusionTable(counts) {
  const predictable = report.order.filter((code) => code < counts[0].length);
  const lines = report.order.map((j) => [labels[j], ...predictable.map((k) => counts[j][k])]);
  return grid(["True \\ predicted", ...predictable.map((k) => labels[k])], lines);
}

const confusion = report.confusion && confusionTable(report.confusion);
redraw(document.querySelector("main"),
  h("h1", {}, report.title),
  report.notes.map((note) => h("div", { class: "ifda-warning" }, note)),
  h("div", { class: "ifda-spread" }, grid(null, report.summary), confusion),
  h("div", { class: "ifda-hint" }, "Click a block of the mosaic, or drag over the class map, to follow those rows through every chart."),
  h("div", { class: "ifda-spread" }, panels.map(({ node }) => node)),
  listing,
);
update();
