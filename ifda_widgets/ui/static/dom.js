// Helpers that every script here starts with. Text only ever enters the page as text nodes.

function h(tag, attributes = {}, ...children) {
  const svg = ["svg", "path", "line"].includes(tag);
  const node = svg
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value === true) node.setAttribute(name, "");
    else if (value !== false && value != null) node.setAttribute(name, value);
  }
  node.append(...children.flat().filter((child) => child || child === 0));
  return node;
}

function heading(title, note) {
  return [h("div", { class: "ifda-title" }, title), h("div", { class: "ifda-note", title: note }, note)];
}

/** Put values in place of each {} in turn. {1} takes the second, wherever it is. */
function fillIn(phrase, values) {
  let turn = 0;
  return phrase.replace(/\{(\d?)\}/g, (gap, at) => values[at || turn++] ?? gap);
}

/** Set words that may be cut short on the screen, and show them whole on hover. */
function setWords(node, words) {
  if (node.title === words) return; // Even the same words would make the browser lay the page out.
  node.textContent = words;
  node.title = words;
}

/** A "?" button that explains [term, words] pairs, to mouse, keyboard and finger alike. `aside` is a node to put first. */
function explainer(terms = [], aside = null) {
  if (!terms.length) return null;
  const lines = terms.map(([term, words]) => h("div", {}, h("strong", {}, term), `: ${words}`));
  const card = h("div", { class: "ifda-card-of-terms", popover: true, role: "note" }, aside, lines);
  const names = terms.map(([term]) => term).join(", ");
  const button = h("button", { type: "button", "aria-label": `Explain ${names}`, title: names }, "?");
  button.popoverTargetElement = card;
  button.addEventListener("click", () => {
    // The card opens towards the larger part of the window.
    const { left, top, bottom } = button.getBoundingClientRect();
    const opensDown = top < innerHeight / 2;
    card.style.left = `${Math.max(8, Math.min(left, innerWidth - 340))}px`;
    card.style.top = opensDown ? `${bottom + 4}px` : "auto";
    card.style.bottom = opensDown ? "auto" : `${innerHeight - top + 4}px`;
  });
  return h("span", { class: "ifda-explain" }, button, card);
}

/** Return a function that calls `build(value)` only when the value differs from the last one. */
function whenChanged(build) {
  let built;
  return (value) => {
    const wanted = JSON.stringify(value ?? null);
    if (wanted === built) return;
    built = wanted;
    build(value);
  };
}

function options(labels, chosen) {
  return labels.map((label, index) => h("option", { value: index, selected: index === chosen }, label));
}

/** Return the focused node near `node`. In a shadow root, as in marimo, the document cannot tell. */
function focused(node) {
  return node.getRootNode().activeElement;
}

/** Return the outermost of our boxes round `el`: the widget as the user sees it. */
function wholeWidget(el) {
  const outer = el.parentElement?.closest(".ifda");
  return outer ? wholeWidget(outer) : el;
}

/** Redraw `parent`, and give the keyboard focus back to the control with the same data-key. */
function redraw(parent, ...children) {
  const key = parent.contains(focused(parent)) && focused(parent).dataset.key;
  parent.replaceChildren(...children.flat().filter(Boolean));
  if (key) parent.querySelector(`[data-key="${key}"]`)?.focus({ preventScroll: true });
}

function download(name, bytes) {
  const url = URL.createObjectURL(new Blob([bytes]));
  h("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60000);
}
