export default element((body, model, { set }) => {
  const { label, example } = model.get("content");
  const input = h("input", { type: "text", size: 14, placeholder: example, "aria-label": label, onchange: () => set("value", input.value) });
  body.append(h("span", { class: "ifda-label" }, label), input);
  return () => {
    input.value = model.get("value");
  };
}, ["value"]);
