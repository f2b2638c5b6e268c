// What every widget's script shares: it is drawn, follows its traits, and rests while hidden.

/**
 * Make an anywidget module. `setUp(body, model, tools)` runs once for each view, and returns the
 * function that draws the model's content; it runs again whenever one of `traits` changes.
 */
function element(setUp, traits = []) {
  return () => {
    const showing = new Set();
    let connecting; // Gives the host's whole model. A report has none.
    let fault = "";

    function initialize({ model }) {
      // Colab would put a tall output in a scroll box.
      globalThis.google?.colab?.output?.setIframeHeight?.(0, true, { maxHeight: 10000 });
      mendOutputsAfterReload(model.widget_manager);
      // Not awaited, since it waits for the end of this very step. It fails for a closed widget.
      const finding = model.widget_manager.get_model(model.get("_own_id"));
      connecting = finding.then(async (whole) => {
        if (whole.comm) await keepHearing(whole).catch((error) => (fault = error.message));
        return whole;
      }, () => {});
    }

    async function render({ model, el }) {
      const whole = connecting && (await connecting);
      const body = h("div", { class: "ifda-body" });
      const error = h("div", { class: "ifda-error", role: "alert" });
      const reason = h("div", { class: "ifda-unavailable" });
      const cleanups = [followTheme(el)];
      const on = (event, listener) => {
        model.on(event, listener);
        cleanups.push(() => model.off(event, listener));
      };
      const kernel = connecting && followKernel(el, model, whole, { on, cleanups }, markKernel);
      function markKernel() {
        if (kernel) showKernel(el, kernel.state(), kernel.watch.isBehind);
      }
      const set = (name, value) => {
        kernel?.watch.noteAction(name === "value");
        model.set(name, value);
        model.save_changes();
      };
      // Keys belong to the controls here, not to the notebook's shortcuts.
      el.addEventListener("keydown", (event) => {
        if (!event.ctrlKey && !event.metaKey) event.stopPropagation();
      });
      el.classList.add(...(model.get("_dom_classes") ?? [])); // marimo does not.
      el.append(body, reason, error);
      // A script's own phrase, in the user's words if there are any. Each {} takes a value.
      const say = (phrase, ...values) => fillIn(model.get("content").said?.[phrase] ?? phrase, values);
      const draw = setUp(body, model, { on, set, say, cleanups });
      let queued = false;
      const update = () => {
        error.textContent = fault || model.get("error");
        reason.textContent = model.get("unavailable_reason");
        body.inert = !!model.get("unavailable_reason");
        if (queued) return;
        queued = true;
        // Several traits may change in one message: draw once, when all have arrived.
        queueMicrotask(() => {
          queued = false;
          draw(model.get("content"));
          markKernel();
        });
      };
      for (const trait of ["content", "error", "unavailable_reason", ...traits]) on(`change:${trait}`, update);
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
        if (model.get("visible") === visible || kernel?.state() === "absent") return;
        model.set("visible", visible);
        model.save_changes();
      };
      // A widget that hides itself for being empty must go on hearing, or it would stay empty.
      const isShown = () => el.isConnected && (el.getClientRects().length > 0 || el.matches(".ifda-empty"));
      const watcher = new ResizeObserver(() => {
        report(isShown());
        // These belong to the whole widget, which is known only once the element is on the page.
        markKernel();
        markTheme(el);
      });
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
    return { initialize, render };
  };
}
