// The Present button. Nothing is copied or moved: present.css lays the same widgets out as a slide.

// The slide is laid out for this many pixels, and then magnified to fill the screen.
const SLIDE = { width: 960, height: 540 };
const TURNS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };

/** List the elements that show a chart: those of the first screen, and then each other one once. */
function slidesOf(root) {
  const charts = [".ifda-explorer > .ifda-columns > *", ".ifda:not(.ifda-inset)"]
    .flatMap((place) => [...root.querySelectorAll(`${place} > .ifda-chart[data-title]:not([hidden])`)]);
  const titles = charts.map((chart) => chart.dataset.title);
  return charts.filter((_, at) => titles.indexOf(titles[at]) === at).map((chart) => chart.parentElement);
}

/** Present `root` until the user leaves. Returns the function that ends it. */
function present(root, [previous, next, leave], onEnd) {
  const ending = new AbortController();
  const end = () => ending.abort();
  const listen = (target, name, listener) => target.addEventListener(name, listener, { signal: ending.signal, capture: true });
  const button = (words, label, onclick) => h("button", { type: "button", class: "ifda-button", "aria-label": label, onclick }, words);
  const count = h("span", { role: "status" });
  const bar = h("div", { class: "ifda-slide-bar" },
    button("‹", previous, () => turn(-1)), count, button("›", next, () => turn(1)), button(`${leave} (Esc)`, leave, end));
  let current;
  let isTabbing = false; // Whoever has reached a control with Tab needs the arrow keys for it.

  /** The chart's two neighbours stay laid out, so that they are up to date. All others rest. */
  function turn(step) {
    const slides = slidesOf(root);
    const wrapped = (at) => (at + slides.length) % slides.length;
    const at = wrapped(Math.max(slides.indexOf(current), 0) + step);
    current = slides[at];
    const neighbours = [slides[wrapped(at - 1)], slides[wrapped(at + 1)]];
    for (const node of root.querySelectorAll(".ifda:has(> .ifda-chart)")) {
      node.dataset.slide = node === current ? "shown" : neighbours.includes(node) ? "ready" : "";
    }
    setWords(count, `${at + 1} / ${slides.length}`);
  }

  // This listens on the window, so that it hears a key before a notebook's shortcuts do.
  listen(window, "keydown", (event) => {
    const path = event.composedPath();
    if (!path.includes(root) && !root.matches(":fullscreen")) return;
    isTabbing ||= event.key === "Tab";
    const isForControl = event.key.startsWith("Arrow") && path[0].matches(isTabbing ? "input, select, .ifda-plot" : "[type=text]");
    const isOurs = event.key === "Escape" || (event.key in TURNS && !isForControl);
    if (isOurs || path[0] === root || !path.includes(root)) event.stopPropagation();
    if (!isOurs) return;
    event.preventDefault();
    if (event.key === "Escape") return end();
    turn(TURNS[event.key]);
    if (!bar.contains(path[0])) root.focus({ preventScroll: true });
  });
  listen(root, "pointerdown", () => (isTabbing = false));
  listen(root, "fullscreenchange", () => root.matches(":fullscreen") || end());

  const arrivals = new MutationObserver(() => turn(0));
  arrivals.observe(root, { subtree: true, childList: true, attributeFilter: ["data-title"] });
  const resizes = new ResizeObserver(() => {
    root.style.setProperty("--zoom", Math.min(root.clientWidth / SLIDE.width, root.clientHeight / SLIDE.height));
  });
  // The output keeps its height, or the page would scroll, and JupyterLab would put the cell away.
  const output = root.parentElement?.style ?? {};
  const { minHeight } = output;
  output.minHeight = `${root.offsetHeight}px`;
  root.style.setProperty("--window", `${innerHeight}px`);
  root.classList.add("ifda-presenting");
  root.tabIndex = -1;
  root.dataset.lmSuppressShortcuts = "true";
  root.append(bar);
  resizes.observe(root);
  turn(0);
  root.focus();
  root.requestFullscreen?.().catch(() => {}); // Where a host forbids it, the slide fills the output.

  ending.signal.addEventListener("abort", async () => {
    arrivals.disconnect();
    resizes.disconnect();
    if (root.matches(":fullscreen")) await document.exitFullscreen();
    bar.remove();
    root.classList.remove("ifda-presenting");
    root.style.removeProperty("--zoom");
    for (const name of ["tabindex", "data-lm-suppress-shortcuts"]) root.removeAttribute(name);
    output.minHeight = minHeight;
    onEnd();
  });
  return end;
}

export default element((body, model, { set, say, cleanups }) => {
  // A page with no kernel has all its charts open already.
  const openPanel = (isOpen) => model.widget_manager && set("value", isOpen);
  function onclick() {
    const root = body.closest(".ifda-room") ?? body.closest(".ifda-explorer");
    openPanel(true);
    cleanups.push(present(root, [say("Previous chart"), say("Next chart"), say("Return")], () => {
      openPanel(false);
      button.focus();
    }));
  }
  const button = h("button", { type: "button", class: "ifda-button", onclick });
  body.className = "ifda-present";
  body.append(button);
  return ({ label }) => (button.textContent = label);
});
