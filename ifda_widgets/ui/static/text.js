// Paragraphs of plain text.

const TAGS = { code: "pre", heading: "h1" };

export default element((body) => ({ paragraphs = [] }) => {
  body.parentElement.classList.toggle("ifda-empty", !paragraphs.length);
  const line = ([style, words]) =>
    h(TAGS[style] ?? "div", {
      class: `ifda-${style}`,
      role: style === "error" && "alert",
      tabindex: style === "code" && 0,
    }, words);
  redraw(body, paragraphs.map(line));
});
