export default element((body, model) => ({ lines = [], costs, turn }) => {
  body.parentElement.classList.toggle("ifda-empty", !lines.length);
  const remedy = (line) => (words, button) =>
    h("button", {
      type: "button",
      class: "ifda-button",
      "data-key": `${line}-${button}`,
      onclick: () => model.send({ event: "remedy", line, button, turn }),
    }, words, costs[line][button] && h("small", {}, ` · ${costs[line][button]}`));
  const message = ([style, words, buttons], line) =>
    h("div", { class: `ifda-message ifda-${style}`, role: style === "error" && "alert" },
      h("span", {}, words),
      buttons.length > 0 && h("div", { class: "ifda-remedies" }, buttons.map(remedy(line))),
    );
  redraw(body, lines.map(message));
});
