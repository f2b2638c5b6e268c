// The heading of saved work that holds other data than the Explorer was made with.

/** In an app, hide all but the Explorer round `el`, because the app's words are about its own data. */
function setAppAside(el, title) {
  const page = el.closest("#rendered_cells");
  if (!page) return () => {};
  const others = [];
  for (let node = el.closest(".ifda-explorer"); node !== page; node = node.parentElement) {
    others.push(...[...node.parentElement.children].filter((other) => other !== node && other.id !== "ifda-home"));
  }
  const appTitle = document.title;
  document.title = title;
  for (const other of others) other.toggleAttribute("data-ifda-aside", true);
  return () => {
    document.title = appTitle;
    for (const other of others) other.removeAttribute("data-ifda-aside");
  };
}

export default element((body, model, { cleanups }) => {
  const { title, words } = model.get("content");
  const close = h("button", { type: "button", class: "ifda-button", onclick: () => model.send({ event: "close_work" }) }, "Close this work");
  body.append(h("h1", { class: "ifda-heading" }, title), h("div", { class: "ifda-action" }, h("span", { class: "ifda-hint" }, words), close));
  // The element is not on the page yet. It gets a size when it is.
  const watcher = new ResizeObserver(() => {
    if (!body.isConnected) return;
    watcher.disconnect();
    cleanups.push(setAppAside(body, title));
  });
  watcher.observe(body);
  cleanups.push(() => watcher.disconnect());
  return () => {};
});
