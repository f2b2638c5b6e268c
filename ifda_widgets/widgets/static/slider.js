// The line on which each named law's label stands, so that neighbours do not collide.
const MARK_ROWS = [0, 2, 1, 0, 1, 0];

function lawPicture({ name, heights, atoms }) {
  const x = (share) => 4 + 92 * share;
  const outline = heights.map((y, i) => `L${x(i / (heights.length - 1))},${36 - 33 * y}`).join("");
  const spikes = atoms.map((u) =>
    h("line", { class: "ifda-atom", x1: x((u + 1) / 2), x2: x((u + 1) / 2), y1: 36, y2: 36 - 33 / atoms.length }),
  );
  return [
    h("span", { class: "ifda-note" }, name),
    h("svg", { viewBox: "0 0 100 38", role: "img", "aria-label": `Density: ${name}` },
      h("path", { d: `M4,36${outline}L96,36Z` }), spikes),
  ];
}

export default element((body, model, { set }) => {
  const { label, min, max, step, marks = [] } = model.get("content");
  const limits = { min, max, "aria-label": label };
  let dragging = false;
  const slider = h("input", {
    type: "range", step, ...limits,
    onpointerdown: () => (dragging = true),
    onpointerup: () => (dragging = false),
    onkeydown: () => (dragging = false),
    oninput: () => {
      const near = dragging && marks.find(([, at]) => Math.abs(at - slider.value) < 1.2 * step);
      set("value", near ? near[1] : slider.valueAsNumber);
    },
  });
  const box = h("input", {
    type: "number", step: "any", ...limits,
    onchange: () => {
      if (box.value !== "" && box.reportValidity()) set("value", box.valueAsNumber);
    },
    onblur: () => show(),
  });
  const buttons = marks.map(([name, at], index) =>
    h("button", {
      type: "button",
      class: at === max ? "ifda-last" : null,
      style: `--at: ${(at - min) / (max - min)}; --row: ${MARK_ROWS[index]}`,
      onclick: () => set("value", at),
    }, name),
  );
  const picture = h("div", { class: "ifda-law" });
  body.className = `ifda-slider ${marks.length ? "ifda-marked" : ""}`;
  redraw(body,
    h("div", { class: "ifda-slider-head" }, h("label", {}, h("span", {}, label), box), picture),
    slider,
    marks.length && h("div", { class: "ifda-marks" }, buttons),
  );

  function show() {
    const value = model.get("value");
    slider.value = value;
    box.value = +value.toFixed(4);
    buttons.forEach((button, i) => button.setAttribute("aria-pressed", Math.abs(marks[i][1] - value) < 1e-12));
  }
  return ({ law }) => {
    show();
    if (law) redraw(picture, lawPicture(law));
  };
}, ["value"]);
