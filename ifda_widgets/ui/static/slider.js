// A slider with a box to type in. The one for δ also marks the named laws, and draws the current one.

// The line on which each named law's label stands, so that neighbours do not collide.
const MARK_ROWS = [0, 2, 1, 0, 2, 0];

function lawPicture({ name, heights, atoms }) {
  const x = (share) => 4 + 92 * share;
  const outline = heights.map((y, i) => `L${x(i / (heights.length - 1))},${36 - 33 * y}`).join("");
  const spikes = atoms.map((u) =>
    h("line", { class: "ifda-atom", x1: x((u + 1) / 2), x2: x((u + 1) / 2), y1: 36, y2: 36 - 33 / atoms.length }),
  );
  return [
    h("span", { class: "ifda-note" }, name),
    h("svg", { viewBox: "0 0 100 38", role: "img", "aria-label": name },
      h("path", { d: `M4,36${outline}L96,36Z` }), spikes),
  ];
}

/** Read "0.25", "0,25" or "1/4". Anything else is not a number, and nor is the ambiguous "1,000". */
function typedNumber(text) {
  const parts = text.trim().replace("−", "-").replace(/(?<=^-?0),|,(?!\d{3}$)/, ".").split("/");
  const [top, bottom = 1] = parts.map((part) => (part.trim() ? Number(part) : NaN));
  return parts.length > 2 ? NaN : top / bottom;
}

export default element((body, model, { set }) => {
  const { label, min, max, step, root, log, terms, stops, marks = [] } = model.get("content");
  // With `root`, the knob moves evenly in the square root of the value; with `log`, in its logarithm.
  const placeOf = (value) => (log ? Math.log10(value) : root ? Math.sqrt(value) : value);
  const valueAt = (place) => (log ? Number((10 ** place).toPrecision(2)) : root ? Number((place ** 2).toPrecision(3)) : place);
  /** With `stops`, only those values can be had. A key then moves to the next one. */
  function allowed(value, isStep) {
    if (!stops) return value;
    const now = model.get("value");
    const ahead = stops.filter((stop) => !isStep || Math.sign(stop - now) === Math.sign(value - now));
    const gap = (stop) => Math.abs(placeOf(stop) - placeOf(value));
    return ahead.sort((a, b) => gap(a) - gap(b))[0] ?? now;
  }
  let dragging = false;
  let shown;
  const slider = h("input", {
    type: "range", min: placeOf(min), max: placeOf(max), step, "aria-label": label,
    onpointerdown: () => (dragging = true),
    onpointerup: () => (dragging = false),
    onkeydown: () => (dragging = false),
    oninput: () => {
      globalThis.ifdaLastMove = performance.now();
      const place = slider.valueAsNumber;
      const mark = dragging && marks.find(([, at]) => Math.abs(placeOf(at) - place) < 0.9 * step);
      set("value", allowed(mark ? mark[1] : valueAt(place), !dragging));
      if (stops) show();
    },
  });
  const box = h("input", {
    type: "text", role: "spinbutton", autocomplete: "off", "aria-label": label, "aria-valuemin": min, "aria-valuemax": max,
    oninput: () => box.setCustomValidity(""),
    onkeydown: (event) => {
      const steps = { ArrowUp: 1, ArrowDown: -1 }[event.key];
      if (!steps) return;
      event.preventDefault();
      dragging = false;
      slider.stepUp(steps);
      slider.dispatchEvent(new Event("input"));
    },
    onchange: () => {
      const typed = typedNumber(box.value);
      // This message has no words, so it suits a lesson in any language.
      box.setCustomValidity(typed >= min && typed <= max ? "" : `${min} ≤ … ≤ ${max}`);
      if (box.value === "" || !box.reportValidity()) return;
      set("value", allowed(typed, false));
      if (stops) box.blur(); // It then shows the value that was taken.
    },
    onblur: () => show(),
  });
  const buttons = marks.map(([name, at], index) =>
    h("button", {
      type: "button",
      class: at === max ? "ifda-last" : null,
      style: `--at: ${(placeOf(at) - slider.min) / (slider.max - slider.min)}; --row: ${MARK_ROWS[index]}`,
      disabled: !!stops && !stops.includes(at),
      onclick: () => set("value", at),
    }, name),
  );
  const picture = h("div", { class: "ifda-law" });
  const caption = h("div", { class: "ifda-slider-label" }, h("span", {}, label, explainer(terms)), box);
  body.className = `ifda-slider ${marks.length ? "ifda-marked" : ""}`;
  redraw(body,
    h("div", { class: "ifda-slider-head" }, caption, picture),
    slider,
    marks.length && h("div", { class: "ifda-marks" }, buttons),
  );

  function show() {
    const value = model.get("value");
    const rounded = Number((root || log) && value < 0.001 ? value.toPrecision(2) : value.toFixed(4));
    const marked = marks.map(([, at]) => Math.abs(at - value) < 1e-12);
    slider.value = placeOf(value);
    // A refit can finish while the user is typing, and must not replace the digits.
    const isTyping = focused(box) === box && value === shown;
    if (!isTyping) {
      box.value = rounded;
      box.setCustomValidity("");
    }
    box.setAttribute("aria-valuenow", rounded);
    shown = value;
    buttons.forEach((button, i) => button.setAttribute("aria-pressed", marked[i]));
    if (!root && !log) return;
    // Assistive technology hears the value itself, not the knob's place.
    const law = marks[marked.indexOf(true)];
    slider.setAttribute("aria-valuemin", min);
    slider.setAttribute("aria-valuemax", max);
    slider.setAttribute("aria-valuenow", rounded);
    slider.setAttribute("aria-valuetext", log ? rounded : law ? `δ = ${rounded}, ${law[0]}` : `δ = ${rounded}`);
  }
  return ({ law }) => {
    show();
    if (law) redraw(picture, lawPicture(law));
  };
}, ["value"]);
