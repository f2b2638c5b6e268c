// List the words under `root` that cannot be read: those that overlap, are cut, or stick out.
async (root) => {
  const GAP = 2; // Pixels. Two labels on one line that are closer than this read as one word.
  const SLACK = 1; // Pixels that rounding may cost.
  const SMALLEST = 8; // Pixels, for the font of a picture that has been shrunk.
  const MENU_ARROW = 28; // Pixels, with the padding.
  const faults = [];
  const pen = new OffscreenCanvas(1, 1).getContext("2d");
  const isShown = (node) => node.checkVisibility({ visibilityProperty: true, opacityProperty: true });
  const all = (selector) => [...root.querySelectorAll(selector)].filter(isShown);
  const cornersOf = (left, top, right, bottom) => [[left, top], [right, top], [right, bottom], [left, bottom]];

  /** Two rectangles, turned or not, are apart if their shadows along some edge are. */
  function overlap(first, second) {
    return [first, second].every(([a, b, c]) => [[a, b], [b, c]].every(([[x, y], [x2, y2]]) => {
      const shadow = (corners) => corners.map(([u, v]) => (u * (x2 - x) + v * (y2 - y)) / Math.hypot(x2 - x, y2 - y));
      const [one, other] = [shadow(first), shadow(second)];
      return Math.min(Math.max(...one) - Math.min(...other), Math.max(...other) - Math.min(...one)) > 0.5;
    }));
  }

  function isOutside(corners, { left, top, right, bottom }) {
    return corners.some(([x, y]) => x < left - SLACK || x > right + SLACK || y < top - SLACK || y > bottom + SLACK);
  }

  function noteOverlaps(where, labels) {
    labels.forEach((label, k) => {
      for (const other of labels.slice(k + 1)) {
        // A halo is the same words drawn twice in one place.
        const isHalo = label.words === other.words && `${label.corners}` === `${other.corners}`;
        if (!isHalo && overlap(label.corners, other.corners)) faults.push(`${where}: "${label.words}" overlaps "${other.words}"`);
      }
    });
  }

  /** The corners of the ink of one line of SVG text, with `margin` before and after it. */
  function ink(line, margin) {
    const { fontWeight, fontSize, fontFamily } = getComputedStyle(line);
    pen.font = `${fontWeight} ${fontSize} ${fontFamily}`;
    const { actualBoundingBoxAscent: above, actualBoundingBoxDescent: below } = pen.measureText(line.textContent);
    const { x, y } = line.getStartPositionOfChar(0);
    const matrix = line.getScreenCTM();
    return cornersOf(x - margin, y - above, x + line.getComputedTextLength() + margin, y + below)
      .map((corner) => new DOMPoint(...corner).matrixTransform(matrix))
      .map((point) => [point.x, point.y]);
  }

  /** Check the text marks of a scenegraph, as Vega writes them in SVG and this browser sets them. */
  function checkDrawing(where, source, room) {
    const holder = document.createElement("div");
    holder.style = "all: initial; position: fixed; top: 0; left: 0; width: max-content";
    holder.attachShadow({ mode: "open" }).innerHTML = source;
    document.body.append(holder);
    const svg = holder.shadowRoot.querySelector("svg");
    const whole = svg.getBoundingClientRect();
    const edges = room ? new DOMRect(0, 0, Math.min(room.width, whole.width), Math.min(room.height, whole.height)) : whole;
    const lines = [...svg.querySelectorAll("text:not(:has(tspan)), tspan")].filter((line) => line.textContent.trim() && isShown(line));
    for (const line of lines) {
      const words = line.textContent;
      if (isOutside(ink(line, 0), edges)) faults.push(`${where}: "${words}" leaves the canvas`);
      const clipped = line.closest("[clip-path]");
      if (clipped) {
        const { width, height } = svg.querySelector(`${clipped.getAttribute("clip-path").slice(4, -1)} rect`);
        const { e, f } = clipped.getScreenCTM();
        if (isOutside(ink(line, 0), new DOMRect(e, f, width.baseVal.value, height.baseVal.value))) faults.push(`${where}: "${words}" is clipped`);
      }
      // A name on an axis or in a legend may be shortened, as long as it differs from the others.
      const names = line.closest(".role-axis-label, .role-legend-entry");
      const isUnique = names && lines.filter((other) => names.contains(other) && other.textContent === words).length === 1;
      if (words.endsWith("…") && !isUnique) faults.push(`${where}: "${words}" is cut`);
    }
    noteOverlaps(where, lines.map((line) => ({ words: line.textContent, corners: ink(line, GAP / 2) })));
    holder.remove();
    return whole;
  }

  for (const host of all(".ifda-plot")) {
    const { view } = host.chart;
    const where = host.closest(".ifda-chart").dataset.title;
    const room = host.getBoundingClientRect();
    checkDrawing(where, await view.toSVG(), room);
    if (view.width() < room.width / 3 && !host.chart.scene.square) faults.push(`${where}: labels leave the plot no width`);
    if (view.height() < room.height / 3) faults.push(`${where}: labels leave the plot no height`);
  }

  const cell = root.getBoundingClientRect();
  for (const picture of all('img[src^="data:image/svg"]')) {
    const source = await (await fetch(picture.src)).text();
    const where = source.match(/role-title-text.*?<text.*?>([^<]+)</)?.[1] ?? "A picture";
    const { right, width } = picture.getBoundingClientRect();
    const scale = width / checkDrawing(where, source).width;
    if (right > cell.right + SLACK) faults.push(`${where}: wider than its cell`);
    if (11 * scale < SMALLEST) faults.push(`${where}: shrunk to ${Math.round(100 * scale)}%`);
  }

  // The page's own words. Those in a box that scrolls can be reached, and count only where they show.
  const labels = [];
  for (const node of all(".ifda, .ifda *:not(option, select)")) {
    for (const text of [...node.childNodes].filter((child) => child.nodeType === Node.TEXT_NODE && child.data.trim())) {
      const range = new Range();
      range.selectNode(text);
      for (const { left, top, right, bottom, width, height } of range.getClientRects()) {
        const corners = cornersOf(left, top + height / 4, right, bottom - height / 4);
        let box = node;
        while (box !== root && !(getComputedStyle(box).overflowX !== "visible" && getComputedStyle(box).display !== "contents")) box = box.parentElement;
        const isHidden = isOutside(corners, box.getBoundingClientRect());
        if (isHidden && !node.closest(".ifda-scroll, pre")) faults.push(`"${text.data}" ${box === root ? "leaves its cell" : "is cut"}`);
        if (!isHidden && width) labels.push({ words: text.data, corners });
      }
    }
  }
  for (const control of all("select, input[type=number], input[type=text]")) {
    const { left, top, right, bottom } = control.getBoundingClientRect();
    if (!control.closest(".ifda-scroll")) labels.push({ words: `the control ${control.ariaLabel}`, corners: cornersOf(left, top, right, bottom) });
  }
  // A long name may be cut in a closed menu, which shows it whole when it is opened.
  for (const menu of all("select:not(.ifda-save)")) {
    const words = menu.selectedOptions[0]?.text ?? "";
    const { fontSize, fontFamily } = getComputedStyle(menu);
    pen.font = `${fontSize} ${fontFamily}`;
    const isCut = pen.measureText(words).width + MENU_ARROW > menu.clientWidth;
    if (isCut && words.length < 16) faults.push(`"${words}" is cut in its menu`);
  }
  noteOverlaps("Page", labels);
  for (const part of all(".ifda, .ifda-body, .ifda-scroll, .ifda select")) {
    if (part.getBoundingClientRect().right > cell.right + SLACK && !part.parentElement.closest(".ifda-scroll")) faults.push(`${part.className || part.ariaLabel}: wider than its cell`);
  }
  return [...new Set(faults)];
}
