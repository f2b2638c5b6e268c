// Helpers that every script here starts with. Text only ever enters the page as text nodes.

function h(tag, attributes = {}, ...children) {
  const svg = ["svg", "path", "line"].includes(tag);
  const node = svg
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value === true) node.setAttribute(name, "");
    else if (value !== false && value != null) node.setAttribute(name, value);
  }
  node.append(...children.flat().filter((child) => child || child === 0));
  return node;
}

function heading(title, note) {
  return [h("div", { class: "ifda-title" }, title), h("div", { class: "ifda-note", title: note }, note)];
}

/** Set words that may be cut short on the screen, and show them whole on hover. */
function setWords(node, words) {
  node.textContent = words;
  node.title = words;
}

/** A "?" button that explains [term, words] pairs, to mouse, keyboard and finger alike. */
function explainer(terms = []) {
  if (!terms.length) return null;
  const lines = terms.map(([term, words]) => h("div", {}, h("strong", {}, term), `: ${words}`));
  const card = h("div", { class: "ifda-card-of-terms", popover: true, role: "note" }, lines);
  const names = terms.map(([term]) => term).join(", ");
  const button = h("button", { type: "button", "aria-label": `Explain ${names}`, title: `Explain ${names}` }, "?");
  button.popoverTargetElement = card;
  button.addEventListener("click", () => {
    // The card opens towards the larger part of the window.
    const { left, top, bottom } = button.getBoundingClientRect();
    const opensDown = top < innerHeight / 2;
    card.style.left = `${Math.max(8, Math.min(left, innerWidth - 340))}px`;
    card.style.top = opensDown ? `${bottom + 4}px` : "auto";
    card.style.bottom = opensDown ? "auto" : `${innerHeight - top + 4}px`;
  });
  return h("span", { class: "ifda-explain" }, button, card);
}

/** Return a function that calls `build(value)` only when the value differs from the last one. */
function whenChanged(build) {
  let built;
  return (value) => {
    const wanted = JSON.stringify(value ?? null);
    if (wanted === built) return;
    built = wanted;
    build(value);
  };
}

function options(labels, chosen) {
  return labels.map((label, index) => h("option", { value: index, selected: index === chosen }, label));
}

/** Redraw `parent`, and give the keyboard focus back to the control with the same data-key. */
function redraw(parent, ...children) {
  const key = parent.contains(document.activeElement) && document.activeElement.dataset.key;
  parent.replaceChildren(...children.flat().filter(Boolean));
  if (key) parent.querySelector(`[data-key="${key}"]`)?.focus({ preventScroll: true });
}

function download(name, bytes) {
  const url = URL.createObjectURL(new Blob([bytes]));
  h("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60000);
}

/**
 * anywidget gives a script two seconds to load. On a slower device the widget is still drawn, but
 * every later message from its kernel is dropped, so it would go on showing an old result.
 * In that case alone, hand the messages straight to ipywidgets, and ask for what was missed.
 */
async function keepHearing(model) {
  const whole = await model.widget_manager.get_model(model.get("_own_id"));
  try {
    await whole._handle_comm_msg({ content: { data: { method: "nothing" } } });
  } catch {
    const plain = Object.getPrototypeOf(whole.constructor.prototype);
    await new Promise((caughtUp) => {
      whole.comm.on_msg(async (message) => {
        await plain._handle_comm_msg.call(whole, message);
        if (message.content.data.state?._own_id) caughtUp(); // Only the whole state has it.
      });
      whole.comm.send({ method: "request_state" }, whole.callbacks());
    });
  }
}

/**
 * Make an anywidget module. `setUp(body, model, tools)` runs once for each view, and returns the
 * function that draws the model's content; it runs again whenever one of `traits` changes.
 */
function element(setUp, traits = []) {
  return () => {
    const showing = new Set();
    let hearing;
    async function render({ model, el }) {
      if (hearing) await hearing;
      const body = h("div", { class: "ifda-body" });
      const error = h("div", { class: "ifda-error", role: "alert" });
      const excuse = h("div", { class: "ifda-excuse" });
      const cleanups = [];
      const on = (event, listener) => {
        model.on(event, listener);
        cleanups.push(() => model.off(event, listener));
      };
      const set = (name, value) => {
        model.set(name, value);
        model.save_changes();
      };
      // Keys belong to the controls here, not to the notebook's shortcuts.
      el.addEventListener("keydown", (event) => {
        if (!event.ctrlKey && !event.metaKey) event.stopPropagation();
      });
      el.append(body, excuse, error);
      const draw = setUp(body, model, { on, set, cleanups });
      let queued = false;
      const update = () => {
        error.textContent = model.get("error");
        excuse.textContent = model.get("excuse");
        body.inert = !!model.get("excuse");
        if (queued) return;
        queued = true;
        // Several traits may change in one message: draw once, when all have arrived.
        queueMicrotask(() => {
          queued = false;
          draw(model.get("content"));
        });
      };
      for (const trait of ["content", "error", "excuse", ...traits]) on(`change:${trait}`, update);
      on("msg:custom", (message, buffers) => {
        const [firstView] = showing; // One download, however many views the widget has.
        if (message.event === "download" && el === firstView) download(message.name, buffers[0]);
      });
      update();

      // Tell the kernel when no view of this widget is laid out, so that it can rest.
      const report = (shown) => {
        if (shown) showing.add(el);
        else showing.delete(el);
        const visible = showing.size > 0;
        if (model.get("visible") !== visible) set("visible", visible);
      };
      // A widget that hides itself for being empty must go on hearing, or it would stay empty.
      const isShown = () => el.isConnected && (el.getClientRects().length > 0 || el.matches(".ifda-empty"));
      const watcher = new ResizeObserver(() => report(isShown()));
      watcher.observe(el);
      // A late word that it is hidden, from before a tab was opened again, must not have the last say.
      on("change:visible", () => requestAnimationFrame(() => {
        if (isShown()) report(true);
      }));
      return () => {
        watcher.disconnect();
        showing.delete(el);
        cleanups.forEach((cleanup) => cleanup());
      };
    }
    function initialize({ model }) {
      // Not awaited, since it waits for the end of this very step. It fails for a closed widget.
      hearing = keepHearing(model).catch(() => {});
    }
    return { initialize, render };
  };
}
