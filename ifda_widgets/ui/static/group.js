// A box of widgets for marimo, which cannot draw the Box of ipywidgets.

const NEEDS_NEWER_MARIMO = "This version of marimo cannot draw one widget inside another. Upgrade marimo.";
const NOT_AN_ANYWIDGET = "marimo cannot draw this part, since it is not an anywidget.";

function render({ model, el, host }) {
  const views = new Map(); // For each child: its node, and the controller that ends its view.

  async function draw(child, { node, controller }) {
    try {
      const widget = await host.getWidget(child.replace("IPY_MODEL_", "anywidget:"));
      await widget.render({ el: node, signal: controller.signal });
    } catch (error) {
      if (controller.signal.aborted) return;
      console.warn(error);
      node.className = "ifda-error";
      node.textContent = host?.getWidget ? NOT_AN_ANYWIDGET : NEEDS_NEWER_MARIMO;
    }
  }

  function layOut(children) {
    for (const [child, { node, controller }] of views) {
      if (children.includes(child)) continue;
      controller.abort();
      node.remove();
      views.delete(child);
    }
    children.forEach((child, position) => {
      const isNew = !views.has(child);
      if (isNew) views.set(child, { node: document.createElement("div"), controller: new AbortController() });
      const view = views.get(child);
      if (el.children[position] !== view.node) el.insertBefore(view.node, el.children[position] ?? null);
      if (isNew) draw(child, view);
    });
  }

  el.classList.add(...model.get("_dom_classes"));
  model.on("change:children", () => layOut(model.get("children")));
  layOut(model.get("children"));
  return () => layOut([]);
}

export default () => ({ render });
