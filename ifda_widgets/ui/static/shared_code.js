// Import our library or Vega once for the page, and say so when it is late. See library.py.

const LATE_AFTER_MS = 15000;

async function importText(text) {
  const url = URL.createObjectURL(new Blob([text], { type: "text/javascript" }));
  return import(url).finally(() => URL.revokeObjectURL(url));
}

/** Ask the kernel itself for a module. If it never answers, the promise never settles. */
function askForCode(model, name) {
  return new Promise((resolve) => {
    model.on("msg:custom", (message) => message.event === "code" && message.name === name && resolve(message.code));
    model.send({ event: "code", name });
  }).then(importText);
}

/** Import a module from the app's server, or from the widget that carries it. */
async function importSent(model, file) {
  if (globalThis.ifdaServed?.[file]) return import(location.origin + ifdaServed[file]);
  const id = model.get("_code")[file].slice("IPY_MODEL_".length);
  // The manager gives up after two seconds without a last look, though a busy page has it by then.
  const find = () => model.widget_manager.get_model(id);
  return importText((await find().catch(find)).get("code"));
}

/** Return a promise of the module called "library" or "vega". Its `retry` asks the kernel again. */
function sharedCode(model, name) {
  const file = Object.keys(model.get("_code")).find((each) => each.startsWith(name));
  const modules = (globalThis.ifdaCode ??= {});
  if (!modules[file]) {
    let arrive;
    modules[file] = new Promise((resolve) => (arrive = resolve));
    modules[file].retry = (asker) => askForCode(asker, name).then(arrive, console.warn);
    importSent(model, file).then(arrive, () => modules[file].retry(model));
  }
  return modules[file];
}

/** Wait for shared code. While it is late, the widget round `place` says so once. */
async function awaitAloud(code, model, place, words) {
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const notice = make("div", { className: "ifda-late", role: "alert", textContent: `${words} ` });
  notice.append(make("button", { type: "button", textContent: "Try again", onclick: () => code.retry(model) }));
  const timer = setInterval(() => {
    const widget = place.closest(".ifda:not(.ifda *)") ?? place;
    if (place.getClientRects().length && !widget.querySelector(".ifda-late")) widget.append(notice);
  }, LATE_AFTER_MS);
  const module = await code;
  clearInterval(timer);
  notice.remove();
  return module;
}
