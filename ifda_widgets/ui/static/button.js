// A button that runs an action in the kernel, with a progress bar.

export default element((body, model, { on }) => {
  const busy = (state) => button.setAttribute("aria-disabled", state);
  const button = h("button", {
    type: "button",
    onclick: ({ detail }) => {
      const isRepeat = detail > 1 && model.get("content").once; // The second half of a double click.
      if (isRepeat || button.getAttribute("aria-disabled") === "true") return;
      busy(true);
      model.send({ event: "press" });
    },
  });
  const bar = h("progress", { "aria-label": "Progress" });
  body.className = "ifda-action";
  body.append(button, bar);
  on("msg:custom", ({ event }) => {
    if (event === "finished") busy(false);
  });
  return ({ label, main, done }) => {
    button.textContent = label;
    button.className = main ? "ifda-button ifda-main" : "ifda-button";
    bar.hidden = !done;
    bar.value = done ?? 0;
  };
});
