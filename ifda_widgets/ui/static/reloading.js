// Draw again the outputs that JupyterLab gave up on, when a notebook is reloaded on a busy machine.
// Its widget manager looks for a model for two seconds, and then fails without a last look.
// An app's page prevents this, in opening.js. In a notebook, our code runs only afterwards.

const WIDGET_OUTPUT = "application/vnd.jupyter.widget-view+json";
const AFTER_LAST_LOOK_MS = 2500;
const mendedManagers = new WeakSet();

function mendOutputsAfterReload(manager) {
  if (!manager.context?.model?.cells || mendedManagers.has(manager)) return;
  mendedManagers.add(manager);
  const mendSoon = () => setTimeout(() => drawLostOutputs(manager), AFTER_LAST_LOOK_MS);
  if (manager.restoredStatus) mendSoon();
  else manager.restored.connect(mendSoon);
}

async function drawLostOutputs(manager) {
  const isLost = (node) => !node.childElementCount && node.textContent.endsWith("model not found");
  if (![...document.querySelectorAll(".jupyter-widgets")].some(isLost)) return;
  for (const { outputs } of manager.context?.model.cells ?? []) {
    for (let position = 0; position < (outputs?.length ?? 0); position += 1) {
      const output = outputs.get(position);
      const id = output.data[WIDGET_OUTPUT]?.model_id;
      if (!id || !manager.has_model(id)) continue;
      const { views } = await manager.get_model(id);
      if (!Object.keys(views ?? {}).length) output.setData({}); // This changes nothing, and draws it.
    }
  }
}
