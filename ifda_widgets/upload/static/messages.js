export default element((body, model) => ({ lines = [], turn }) => {
  body.parentElement.classList.toggle("ifda-empty", !lines.length);
  const remedy = (line) => (words, button) =>
    h("button", {
      type: "button",
      class: "ifda-button",
      "data-key": `${line}-${button}`,
      onclick: () => model.send({ event: "remedy", line, button, turn }),
    }, words);
  const message = ([style, words, buttons], line) =>
    h("div", { class: `ifda-message ifda-${style}`, role: style === "error" && "alert" },
      h("span", {}, words),
      buttons.map(remedy(line)),
    );
  redraw(body, lines.map(message));
});
