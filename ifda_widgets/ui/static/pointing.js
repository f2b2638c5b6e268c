// How mouse, finger and keyboard choose marks in a LiveChart.

const SLOP = { mouse: 4, pen: 8, touch: 14 }; // Pixels by which a click may miss, or wander.

/** Return the mark under a pointer: the smallest that holds it, or else the nearest in reach. */
function markAt(chart, pointer, reach) {
  const [x, y] = chart.pixelOf(pointer);
  let best = null;
  for (const mark of chart.marks()) {
    const { x1, x2, y1, y2 } = mark.bounds;
    const gap = Math.hypot(Math.max(x1 - x, 0, x - x2), Math.max(y1 - y, 0, y - y2));
    // Points have no size to speak of, so among them the nearest wins.
    const size = mark.mark.marktype === "symbol" ? Math.hypot(mark.x - x, mark.y - y) : (x2 - x1) * (y2 - y1);
    const isBetter = !best || gap < best.gap || (gap === best.gap && size < best.size);
    if (gap <= reach && isBetter) best = { mark, gap, size };
  }
  return best?.mark;
}

/** A bin stands for all the rows between its two ends, so choosing one is a brush over them. */
const isBin = (datum) => datum?.bin_start !== undefined;

function choose(chart, datum, [x, y]) {
  if (isBin(datum)) chart.emit({ event: "brush", x: [datum.bin_start, datum.bin_end], y: [-Number.MAX_VALUE, Number.MAX_VALUE] });
  else chart.emit({ event: "click", datum: datum ? { ...datum } : null, x, y });
}

/**
 * A tap or click chooses a mark, and a drag brushes. The browser keeps upward swipes for scrolling,
 * so a finger's brush starts sideways; one that stays level takes the chart's whole height.
 */
function followPointer(chart) {
  const { host } = chart;
  host.addEventListener("pointerdown", (down) => {
    if (!chart.view || down.button) return;
    const { gesture } = chart.scene;
    const slop = SLOP[down.pointerType] ?? SLOP.mouse;
    if (gesture === "edit") return editByPointer(chart, down, slop);
    const isTouch = down.pointerType === "touch";
    const start = chart.locate(down);
    const datum = markAt(chart, down, slop)?.datum;
    const band = h("div", { class: "ifda-brush" });
    const listening = new AbortController();
    const listen = (name, listener) => window.addEventListener(name, listener, { signal: listening.signal });
    const hasMoved = (event) => Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > slop;
    const drag = (event) => chart.emit({ event: "drag", stroke: down.timeStamp, start, now: chart.locate(event) });

    function corners(event) {
      const box = host.getBoundingClientRect();
      const isLevel = isTouch && Math.abs(event.clientY - down.clientY) < slop;
      if (gesture !== "brush-x" && !isLevel && !isBin(datum)) return [down, event];
      return [{ clientX: down.clientX, clientY: box.top }, { clientX: event.clientX, clientY: box.bottom }];
    }

    function showBand(event) {
      const box = host.getBoundingClientRect();
      const [from, to] = corners(event);
      Object.assign(band.style, {
        left: `${Math.min(from.clientX, to.clientX) - box.left}px`,
        top: `${Math.min(from.clientY, to.clientY) - box.top}px`,
        width: `${Math.abs(to.clientX - from.clientX)}px`,
        height: `${Math.abs(to.clientY - from.clientY)}px`,
      });
      host.append(band);
    }

    function stop() {
      listening.abort();
      band.remove();
    }

    // A finger may yet turn out to be scrolling, so it drags nothing until it has moved.
    if (gesture === "drag" && !isTouch) drag(down);
    listen("pointermove", (event) => {
      if (isTouch && !hasMoved(event)) return;
      if (gesture === "drag") drag(event);
      else if (gesture && hasMoved(event)) showBand(event);
    });
    listen("pointercancel", stop);
    listen("pointerup", (event) => {
      stop();
      if (gesture === "drag") {
        if (isTouch) drag(event);
      } else if (!hasMoved(event)) {
        choose(chart, datum, start);
      } else if (gesture) {
        const [from, to] = corners(event).map((corner) => chart.locate(corner, down));
        chart.emit({ event: "brush", x: [from[0], to[0]], y: [from[1], to[1]] });
      }
    });
  });
}

/**
 * On a board, a drag in any direction edits. Its moves are previews, which may be held back; its
 * end is a message of its own, so that it is never lost and keeps its place among the commands.
 */
function editByPointer(chart, down, slop) {
  if (!down.isPrimary) return;
  const stroke = down.timeStamp;
  const start = chart.locate(down);
  const reach = chart.locate({ clientX: down.clientX + slop + 6, clientY: down.clientY })[0] - start[0];
  // Measured from the press, so that nothing jumps if the page shifts during the drag.
  const unit = reach / (slop + 6);
  let hasMoved = false;
  function describe({ clientX, clientY }) {
    const [across, up] = [clientX - down.clientX, down.clientY - clientY];
    hasMoved ||= Math.hypot(across, up) > slop / 2;
    const now = hasMoved ? [start[0] + unit * across, start[1] + unit * up] : start;
    return [start, now, reach, down.shiftKey];
  }
  const listening = new AbortController();
  function listen(name, listener) {
    const ours = (event) => event.pointerId === down.pointerId && listener(event);
    window.addEventListener(name, ours, { signal: listening.signal });
  }
  function end(name, values) {
    listening.abort();
    chart.emit({ event: "command", name, arguments: values, stroke });
  }
  const preview = (event) => chart.emit({ event: "drag", stroke, arguments: describe(event) });
  chart.host.focus({ preventScroll: true, focusVisible: false });
  preview(down);
  listen("pointermove", preview);
  listen("pointerup", (event) => end("drop", describe(event)));
  listen("pointercancel", () => end("cancel", []));
}

const EDIT_HELP = "Space selects a rectangle. Arrows move it, and with Shift resize it. A to D relabel, N adds, Delete deletes, Ctrl+Z undoes.";
const ARROWS = { arrowleft: [-1, 0], arrowright: [1, 0], arrowup: [0, 1], arrowdown: [0, -1] };

/** Return the editor's command for a key, as [name, …arguments], if it has one. */
function commandFor({ key, shiftKey, ctrlKey, metaKey, altKey }) {
  const name = key.toLowerCase();
  if (altKey) return null;
  if (ctrlKey || metaKey) return { z: [shiftKey ? "redo" : "undo"], y: ["redo"] }[name];
  if (name in ARROWS) return [shiftKey ? "grow" : "move", ...ARROWS[name]];
  if (/^[a-d]$/.test(name)) return ["relabel", name.toUpperCase()];
  return { " ": ["select_next", shiftKey ? -1 : 1], n: ["add"], delete: ["delete"], backspace: ["delete"], escape: ["select", null] }[name];
}

function editByKey(chart, event) {
  const command = commandFor(event);
  if (!command) return;
  event.preventDefault();
  event.stopPropagation();
  chart.emit({ event: "command", name: command[0], arguments: command.slice(1) });
}

/** Arrow keys move a ring from mark to mark, left to right, and a caption says which it is on. */
function followKeys(chart) {
  const { host } = chart;
  const ring = h("div", { class: "ifda-ring" });
  const caption = h("div", { class: "ifda-ring-words", role: "status" });
  // Marks are made anew at each redraw, so the current one is kept by what it stands for.
  function nameOf({ datum }) {
    if ("row" in datum) return `row ${datum.row}`;
    if (isBin(datum)) return `bin ${datum.bin_start}`;
    if ("block" in datum) return `block ${datum.column} ${datum.block}`;
    return `cell ${datum.x} ${datum.y}`;
  }
  let current;

  function showRing({ bounds, tooltip = {} }) {
    const [left, top] = chart.corner();
    const box = host.getBoundingClientRect();
    Object.assign(ring.style, {
      left: `${left - box.left + chart.zoom * bounds.x1}px`,
      top: `${top - box.top + chart.zoom * bounds.y1}px`,
      width: `${chart.zoom * (bounds.x2 - bounds.x1)}px`,
      height: `${chart.zoom * (bounds.y2 - bounds.y1)}px`,
    });
    host.append(ring);
    caption.textContent = Object.entries(tooltip).map(([name, value]) => `${name} ${value}`).join(", ");
  }

  host.addEventListener("focus", () => {
    if (chart.scene.gesture === "edit") {
      // Every key is the board's, and not a screen reader's or the notebook's.
      host.setAttribute("role", "application");
      host.dataset.lmSuppressShortcuts = "true";
    }
    if (!host.matches(":focus-visible")) return;
    host.after(caption); // Not inside the picture, whose children a screen reader passes over.
    caption.textContent = chart.scene.gesture === "edit" ? EDIT_HELP : chart.keysHelp;
  });
  host.addEventListener("blur", () => {
    ring.remove();
    caption.remove();
  });
  host.addEventListener("keydown", (event) => {
    if (!chart.view) return;
    if (chart.scene.gesture === "edit") return editByKey(chart, event);
    // A selected block is drawn twice. The first drawing is the whole of it.
    const distinct = new Map([...chart.marks()].reverse().map((mark) => [nameOf(mark), mark]));
    const marks = [...distinct.values()].sort((a, b) => a.bounds.x1 - b.bounds.x1 || b.bounds.y2 - a.bounds.y2);
    const at = marks.findIndex((mark) => nameOf(mark) === current);
    const moves = { ArrowRight: at + 1, ArrowUp: at + 1, ArrowLeft: at - 1, ArrowDown: at - 1, Home: 0, End: marks.length - 1 };
    if (event.key === "Escape") {
      chart.emit({ event: "clear" });
    } else if (event.key in moves && marks.length) {
      const mark = marks[Math.min(Math.max(moves[event.key], 0), marks.length - 1)];
      current = nameOf(mark);
      if (!caption.isConnected) host.after(caption);
      showRing(mark);
    } else if ((event.key === "Enter" || event.key === " ") && at >= 0) {
      choose(chart, marks[at].datum, [0, 0]);
    } else {
      return;
    }
    event.preventDefault();
  });
}
