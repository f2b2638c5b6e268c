// The button that opens and closes a panel.

export default element((body, model, { set }) => {
  const button = h("button", { type: "button", class: "ifda-button ifda-folder", onclick: () => set("value", !model.get("value")) });
  body.append(button);
  return ({ label }) => {
    button.textContent = label;
    button.setAttribute("aria-expanded", model.get("value"));
  };
}, ["value"]);
