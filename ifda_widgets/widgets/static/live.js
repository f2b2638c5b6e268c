// One Vega view that is built once and then fed with data. The HTML report uses it too.

const THEMES = {
  light: { ink: "#1f2328", muted: "#6b7280", faint: "#e5e7eb", paper: "#ffffff" },
  dark: { ink: "#e6e8eb", muted: "#a0a8b4", faint: "#363b42", paper: "#111111" },
};
const theme = () => (document.body.dataset.jpThemeLight === "false" ? "dark" : "light");

class LiveChart {
  /** `emit` hears {event: "click" | "brush" | "drag", …}, with positions in data units. */
  constructor(host, libraries, emit, fail) {
    Object.assign(this, { host, libraries, emit, fail });
    // The width is read only here, since reading it as each scene arrives would force a layout.
    this.resizes = new ResizeObserver(() => {
      // JupyterLab hides the page for a moment as it changes theme, so the last width is kept.
      this.room = host.clientWidth || this.room;
      if (this.scene) this.show(this.scene, false);
    });
    this.resizes.observe(host);
    this.themes = new MutationObserver(() => this.scene && this.show(this.scene, false));
    this.themes.observe(document.body, { attributeFilter: ["data-jp-theme-light"] });
    host.addEventListener("pointerdown", (event) => this.press(event));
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
    const { spec, data, params, height, square, stamp, gesture } = this.scene;
    const width = square ? Math.min(this.room, height) : this.room;
    const size = { width: width - 8, height: (square ? width : height) - 8 };
    const values = { ...THEMES[theme()], ...params };
    const changed = this.changed;
    this.changed = false;
    const key = JSON.stringify([spec, theme()]);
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
      const tooltip = { theme: theme() };
      const result = await vegaEmbed(frame, whole, { actions: false, renderer: "canvas", tooltip });
      this.result?.finalize();
      this.host.replaceChildren(frame);
      frame.style.visibility = "";
      Object.assign(this, { key, result, view: result.view, size, values });
      this.view.addEventListener("pointerdown", (_, item) => (this.datum = item?.datum));
    } else {
      const resized = size.width !== this.size.width || size.height !== this.size.height;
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
    Object.assign(this.host.dataset, { stamp: stamp ?? "", gesture: gesture ?? "" });
  }

  /** The page position of the plot's top left corner. */
  corner() {
    const { left, top } = this.host.querySelector("canvas").getBoundingClientRect();
    const [x, y] = this.view.origin();
    return [left + x + 4, top + y + 4];
  }

  locate({ clientX, clientY }) {
    const [left, top] = this.corner();
    return [+this.view.scale("x").invert(clientX - left), +this.view.scale("y").invert(clientY - top)];
  }

  press(down) {
    if (!this.view || down.button) return;
    const { gesture } = this.scene;
    const { datum } = this;
    const start = this.locate(down);
    const band = h("div", { class: "ifda-brush" });
    const stroke = down.timeStamp;
    const moved = (event) => Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > 4;
    const listening = new AbortController();
    const listen = (name, listener) => window.addEventListener(name, listener, { signal: listening.signal });
    const stop = () => {
      listening.abort();
      band.remove();
    };
    this.datum = undefined;
    if (gesture === "drag") this.emit({ event: "drag", stroke, start, now: start });
    listen("pointermove", (event) => {
      if (gesture === "drag") return this.emit({ event: "drag", stroke, start, now: this.locate(event) });
      if (!gesture || !moved(event)) return;
      const box = this.host.getBoundingClientRect();
      const [top, bottom] = gesture === "brush-x" ? [box.top, box.bottom] : [down.clientY, event.clientY];
      Object.assign(band.style, {
        left: `${Math.min(down.clientX, event.clientX) - box.left}px`,
        top: `${Math.min(top, bottom) - box.top}px`,
        width: `${Math.abs(event.clientX - down.clientX)}px`,
        height: `${Math.abs(bottom - top)}px`,
      });
      this.host.append(band);
    });
    listen("pointercancel", stop);
    listen("pointerup", (event) => {
      stop();
      const end = this.locate(event);
      if (gesture === "drag") return;
      if (!moved(event)) this.emit({ event: "click", datum: datum ? { ...datum } : null, x: start[0], y: start[1] });
      else if (gesture) this.emit({ event: "brush", x: [start[0], end[0]], y: [start[1], end[1]] });
    });
  }

  close() {
    this.closed = true;
    this.resizes.disconnect();
    this.themes.disconnect();
    this.result?.finalize();
  }
}
