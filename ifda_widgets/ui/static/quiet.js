// Tell when the controls are at rest, so that work that can wait does not hold them up.

// Such work starts this long after the charts are drawn, or the slider last moved.
const QUIET_MS = 300;

/** Whether a slider has just moved, or a chart on the page of `node` is being drawn. */
function isPageBusy(node) {
  const isMoving = performance.now() - (globalThis.ifdaLastMove ?? -Infinity) < QUIET_MS;
  return isMoving || [...node.getRootNode().querySelectorAll(".ifda-plot")].some((plot) => plot.chart?.busy);
}
