// See that the page opens, however late its widgets come, and say so when it cannot.
(() => {
  const SLOW_AFTER_MS = 20000;
  const SLOW = "This page is slow to open, because the server or the network is busy. It keeps trying.";
  const FAILED = "This page could not open, because a part of it did not arrive.";
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  let hasLostScript = false;

  /**
   * The widget manager looks for a model for two seconds, and gives up without a last look. On a
   * busy machine the models arrive during its last pause. So it first waits for all of them.
   */
  function bePatient(manager) {
    if (!manager?.has_model) return; // The manager of ipywidgets 7 has no such limit.
    const find = manager.get_model.bind(manager);
    const restored = new Promise((resolve) => manager.restored.connect(resolve));
    manager.get_model = async (id) => {
      if (!manager.has_model(id) && !manager.restoredStatus) await restored;
      return find(id).catch((error) => (manager.has_model(id) ? find(id) : Promise.reject(error)));
    };
  }

  // Voilà gives its app this name just before the outputs ask for their models.
  Object.defineProperty(globalThis, "jupyterapp", {
    configurable: true,
    set(value) {
      Object.defineProperty(globalThis, "jupyterapp", { value, writable: true });
      bePatient(value.widgetManager);
    },
  });

  /** Return "open", "failed" or "waiting". The words are those that the widget manager writes. */
  function progress() {
    const isSaid = (words) => [...document.querySelectorAll(".jp-OutputArea-output")].some(
      (output) => !output.childElementCount && output.textContent.startsWith(words));
    if (hasLostScript || isSaid("Error displaying widget")) return "failed";
    const isUndrawn = document.querySelector("script[type='application/vnd.voila.cell-output+json']");
    return globalThis.jupyterapp && !isUndrawn && !isSaid("Loading widget") ? "open" : "waiting";
  }

  async function watchOpening() {
    const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
    const [notice, words] = [make("div", { id: "ifda-opening", role: "alert" }), make("span")];
    notice.append(words, " ", make("button", { textContent: "Try again", onclick: () => location.reload() }));
    const start = performance.now();
    for (let state = progress(); state !== "open"; state = progress()) {
      const wanted = state === "failed" ? FAILED : performance.now() - start > SLOW_AFTER_MS ? SLOW : "";
      if (wanted !== words.textContent) document.body?.append(notice);
      words.textContent = wanted;
      await pause(250);
    }
    notice.remove();
  }

  // A script that the network has lost is never asked for again. Other sites' scripts are not ours.
  addEventListener("error", ({ target }) => {
    if (target.localName === "script" && target.src.startsWith(`${location.origin}/`)) hasLostScript = true;
  }, { capture: true });
  // Until the notebook has run, Voilà shows its own progress. The template says when that is over.
  // A page that was cut short never says so, and only ends.
  const events = ["ifda-page-sent", "DOMContentLoaded"];
  Promise.race(events.map((event) => new Promise((resolve) => addEventListener(event, resolve)))).then(watchOpening);
})();
