// The table of each direction's Fisher ratio, with its between- and within-class inertia.

const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

function figure(x) {
  const isExtreme = x !== 0 && (x < 1e-4 || x >= 1e15);
  return isExtreme ? x.toExponential(1) : compact.format(x);
}

function ratioText(ratio) {
  if (ratio >= 1e5) return figure(ratio);
  return ratio.toFixed(ratio >= 100 ? 1 : 3);
}

function inertia(centres, ranges, most) {
  const part = (name, size) => h("i", { class: `ifda-${name}`, style: `width: ${(100 * size) / most}%` });
  return h("td", { title: `centres ${centres.toPrecision(5)} + ranges ${ranges.toPrecision(5)}` },
    h("div", {}, `${figure(centres)} + `, h("span", { class: "ifda-ranges-text" }, figure(ranges))),
    h("div", { class: "ifda-meter" }, part("centres", centres), part("ranges", ranges)),
  );
}

export default element((body, model, { say }) => {
  const head = h("div", {});
  const rows = h("tbody");
  const columns = h("tr");
  body.className = "ifda-ratios";
  body.append(head, h("div", { class: "ifda-scroll", tabindex: 0 }, h("table", { "aria-label": "Fisher ratios" }, h("thead", {}, columns), rows)));
  return ({ note, names, ratios, inertia: parts, stamp }) => {
    if (!names) return;
    const [title, words] = heading(say("Fisher ratios"), note);
    const key = h("div", { class: "ifda-note" }, `${say("inertia = centres")} + `, h("span", { class: "ifda-ranges-text" }, say("ranges")));
    redraw(columns, ["", say("Ratio"), say("Between"), say("Within")].map((name) => h("th", { scope: "col" }, name)));
    redraw(head, h("div", { class: "ifda-head" }, title, key), words);
    redraw(rows, names.map((name, t) => {
      const [bc, br, wc, wr] = parts[t];
      const most = Math.max(bc + br, wc + wr);
      return h("tr", {}, h("th", { scope: "row" }, name), h("td", { class: "ifda-ratio" }, ratioText(ratios[t])), inertia(bc, br, most), inertia(wc, wr, most));
    }));
    body.dataset.stamp = stamp;
  };
});
