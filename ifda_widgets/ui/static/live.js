// One Vega view that is built once and then fed with data. The HTML report uses it too.

const THEMES = {
  light: { ink: "#1f2328", muted: "#6b7280", faint: "#e5e7eb", paper: "#ffffff" },
  dark: { ink: "#e6e8eb", muted: "#a0a8b4", faint: "#363b42", paper: "#111111" },
};

const LEAST_PLOT = 200; // Pixels. A chart whose labels and legend leave less asks for a wider column.
// A chart's smallest letters have 10 pixels, and the page's have 11. A slide makes them equal.
const CHART_ZOOM = 1.1;
const SQUEEZED = 0.8; // On a slide, a tall chart keeps this share of its height. Past that, its letters shrink.

class LiveChart {
  zoom = 1; // A pixel of the view takes this many of the page's.

  /** `emit` hears {event: "click" | "brush" | "drag" | "clear", …}, with positions in data units. */
  constructor(host, libraries, emit, fail) {
    Object.assign(this, { host, libraries, emit, fail });
    // The width is read only here, since reading it as each scene arrives would force a layout.
    this.resizes = new ResizeObserver(() => {
      // JupyterLab hides the page for a moment as it changes theme, so the last width is kept.
      if (host.clientWidth) {
        this.room = host.clientWidth;
        const style = getComputedStyle(host);
        this.taller = parseFloat(style.getPropertyValue("--taller")) || 0; // From style.css.
        const zoom = +style.getPropertyValue("--zoom"); // From present.js.
        this.slide = zoom ? { zoom, height: host.clientHeight } : null;
      }
      if (this.scene) this.show(this.scene, false);
    });
    this.resizes.observe(host);
    this.retheme = () => this.scene && this.show(this.scene, false);
    document.addEventListener("ifda-theme", this.retheme); // From theme.js.
    followPointer(this);
    followKeys(this);
    host.chart = this;
  }

  /** Draw {spec, data, params, height, …}. If scenes come faster than they draw, the last wins. */
  async show(scene, changed = true) {
    this.scene = scene;
    this.changed ||= changed;
    this.wanted = true;
    if (this.busy) return;
    this.busy = true;
    try {
      while (this.wanted && !this.closed) {
        this.wanted = false;
        if (this.room) await this.paint();
      }
    } catch (error) {
      this.fail(`The chart could not be drawn (${error.message}).`);
    } finally {
      this.busy = false;
    }
  }

  async paint() {
    const { vegaEmbed } = await this.libraries;
    const { spec, data, params, square, stamp, gesture } = this.scene;
    const { slide } = this;
    const zoom = slide ? Math.min(CHART_ZOOM * slide.zoom, slide.height / (SQUEEZED * this.scene.height)) : 1;
    const height = slide ? slide.height / zoom : this.scene.height + this.taller;
    const width = square ? Math.min(this.room / zoom, height) : this.room / zoom;
    const size = { width: width - 8, height: (square ? width : height) - 8 };
    const resized = size.width !== this.size?.width || size.height !== this.size?.height;
    const theme = this.host.closest(".ifda-dark") ? "dark" : "light";
    const values = { ...THEMES[theme], ...params };
    if ("room" in values) values.room = (!resized && this.values.room) || size.width;
    const changed = this.changed;
    this.changed = false;
    const renderer = slide ? "svg" : "canvas"; // A canvas would blur when it is magnified.
    const key = JSON.stringify([spec, theme, renderer]);
    if (key !== this.key) {
      // Build the new view out of sight, and swap it in when it is ready.
      const frame = h("div", { class: "ifda-frame", style: "visibility: hidden" });
      this.host.append(frame);
      const whole = {
        ...spec, ...size,
        datasets: data(),
        params: Object.entries(values).map(([name, value]) => ({ name, value })),
        autosize: { type: square ? "none" : "fit", contains: "content", resize: true },
        padding: 4,
        background: "transparent",
      };
      const tooltip = { theme };
      const result = await vegaEmbed(frame, whole, { actions: false, renderer, tooltip });
      this.result?.finalize();
      this.frame?.remove();
      frame.style.visibility = "";
      Object.assign(this, { key, frame, result, view: result.view, size, values });
    } else {
      if (!changed && !resized) return;
      if (resized) this.view.width(size.width).height(size.height);
      for (const [name, value] of Object.entries(values)) {
        if (JSON.stringify(value) !== JSON.stringify(this.values[name])) this.view.signal(name, value);
      }
      for (const [name, rows] of Object.entries(changed ? data() : {})) {
        if (name !== "once") this.view.change(name, this.view.changeset().remove(() => true).insert(rows));
      }
      Object.assign(this, { size, values });
      await this.view.runAsync();
    }
    this.zoom = zoom;
    this.frame.style.scale = slide ? zoom : "";
    await this.fitLabels();
    this.host.tabIndex = this.marks().next().done ? -1 : 0;
    Object.assign(this.host.dataset, { stamp: stamp ?? "", gesture: gesture ?? "" });
  }

  /** Let the labels suit the plot's width, and the page make room for both. */
  async fitLabels() {
    const { view, values } = this;
    // Labels that follow `room` change the width in turn. It only falls, so they come to rest.
    while (view.width() < values.room) {
      values.room = view.width();
      await view.signal("room", values.room).runAsync();
    }
    // This only grows, or the columns would jump about under a moving slider.
    const needed = Math.ceil(this.size.width - view.width()) + 8 + LEAST_PLOT;
    if (needed <= this.needed) return;
    this.needed = needed;
    this.host.closest(".ifda")?.style.setProperty("--needed", `${needed}px`);
  }

  /** The page position of the plot's top left corner. */
  corner() {
    const { left, top } = this.frame.querySelector("canvas, svg").getBoundingClientRect();
    const [x, y] = this.view.origin();
    return [left + this.zoom * (x + 4), top + this.zoom * (y + 4)];
  }

  /** Return a pointer's place in the view's pixels, from that corner. */
  pixelOf({ clientX, clientY }) {
    const [left, top] = this.corner();
    return [(clientX - left) / this.zoom, (clientY - top) / this.zoom];
  }

  /** Return a pointer's place in data units: those of a close-up, if `press` was inside one. */
  locate(pointer, press) {
    const [x, y] = this.pixelOf(pointer);
    const firsts = this.view.scenegraph().root.items[0].items.map((layer) => layer.items[0]);
    const box = press && firsts.find((mark) => mark?.datum?.near_unit);
    if (box && this.pixelOf(press)[1] < box.height) {
      const { near_x, near_y, near_unit } = box.datum;
      const across = Math.min(Math.max(x, 0), box.width) - box.width / 2;
      const up = box.height / 2 - Math.min(Math.max(y, 0), box.height);
      return [near_x + near_unit * across, near_y + near_unit * up];
    }
    return [+this.view.scale("x").invert(x), +this.view.scale("y").invert(y)];
  }

  /** Yield the drawn marks that can be chosen. Their bounds are measured from `corner()`. */
  *marks() {
    for (const layer of this.view.scenegraph().root.items[0].items) {
      const [first] = layer.items;
      const canBeChosen = first?.cursor === "pointer" || first?.datum?.row !== undefined;
      if (canBeChosen && layer.marktype !== "text") yield* layer.items;
    }
  }

  close() {
    this.closed = true;
    this.resizes.disconnect();
    document.removeEventListener("ifda-theme", this.retheme);
    this.result?.finalize();
  }
}
