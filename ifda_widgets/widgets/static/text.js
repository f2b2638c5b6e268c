export default element((body) => ({ paragraphs = [] }) => {
  body.parentElement.classList.toggle("ifda-empty", !paragraphs.length);
  const line = ([style, words]) =>
    h(style === "code" ? "pre" : "div", {
      class: `ifda-${style}`,
      role: style === "error" && "alert",
      tabindex: style === "code" && 0,
    }, words);
  redraw(body, paragraphs.map(line));
});
