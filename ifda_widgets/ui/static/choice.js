// A choice among options: a menu, a toggle, tabs or checkboxes.

export default element((body, model, { set, say, cleanups }) => {
  const group = `ifda-${Math.random().toString(36).slice(2)}`;
  const closeMenu = (event) => {
    if (!event.composedPath().includes(body) || event.key === "Escape") body.querySelector("details")?.removeAttribute("open");
  };
  document.addEventListener("pointerdown", closeMenu);
  body.addEventListener("keydown", closeMenu);
  cleanups.push(() => document.removeEventListener("pointerdown", closeMenu));

  // The Selection menu counts its rows: in the menu if no option names them, and else above it.
  const count = h("span", { class: "ifda-count" });
  const unnamed = h("option", { value: "", hidden: true });

  function build({ label, kind, options: labels, terms }) {
    const caption = h("span", { class: "ifda-label" }, label, explainer(terms), kind === "select" && count);
    if (kind === "select") {
      const onchange = (event) => set("value", [+event.target.value]);
      return [caption, h("select", { onchange, "aria-label": label, "data-key": "select" }, options(labels))];
    }
    const onchange = () => set("value", [...body.querySelectorAll(":checked")].map((input) => +input.value));
    const type = kind === "checks" ? "checkbox" : "radio";
    const items = labels.map((text, value) =>
      h("label", {}, h("input", { type, name: group, value, onchange, "data-key": value }), h("span", {}, text)),
    );
    const list = h("div", { class: `ifda-${kind}`, role: kind === "checks" ? "group" : "radiogroup", "aria-label": label }, items);
    if (kind === "checks") return [caption, h("details", {}, h("summary", { "aria-label": label }), list)];
    return [kind === "toggle" && caption, list];
  }

  const rebuild = whenChanged((content) => redraw(body, build(content)));
  body.classList.add("ifda-choice");
  return ({ count: words = "", ...content }) => {
    if (!content.options) return;
    rebuild(content);
    const chosen = model.get("value");
    count.textContent = chosen.length && words ? ` · ${words}` : "";
    for (const select of body.querySelectorAll("select")) {
      unnamed.textContent = words;
      if (chosen.length) unnamed.remove();
      else select.prepend(unnamed);
      select.value = chosen[0] ?? "";
    }
    for (const input of body.querySelectorAll("input")) input.checked = chosen.includes(+input.value);
    for (const summary of body.querySelectorAll("summary")) {
      summary.textContent = say("{} of {}", chosen.length, content.options.length);
    }
  };
}, ["value"]);
