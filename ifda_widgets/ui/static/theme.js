// Hosts mark a dark theme in many ways, so the theme is read from the colours round the widget.

/** Return the lightness and opacity of any CSS colour, each from 0 to 1. */
function measureColour(colour) {
  globalThis.ifdaPixel ??= h("canvas", { width: 1, height: 1 }).getContext("2d", { willReadFrequently: true });
  const pixel = globalThis.ifdaPixel;
  pixel.clearRect(0, 0, 1, 1);
  pixel.fillStyle = colour;
  pixel.fillRect(0, 0, 1, 1);
  const [red, green, blue, alpha] = pixel.getImageData(0, 0, 1, 1).data;
  return { lightness: (0.3 * red + 0.59 * green + 0.11 * blue) / 255, opacity: alpha / 255 };
}

function isOnDark(widget) {
  const parentOf = (node) => node.parentElement ?? node.getRootNode().host;
  for (let node = parentOf(widget); node; node = parentOf(node)) {
    const colour = getComputedStyle(node).backgroundColor;
    if (colour === "rgba(0, 0, 0, 0)") continue;
    const { lightness, opacity } = measureColour(colour);
    if (opacity > 0.5) return lightness < 0.5;
  }
  // A transparent frame: its text colour was chosen to stand out from what is behind it.
  return measureColour(getComputedStyle(parentOf(widget)).color).lightness > 0.5;
}

/** Give the whole widget round `el` the class "ifda-dark" if the page is dark. */
function markTheme(el) {
  if (!el.isConnected) return;
  const widget = wholeWidget(el);
  const isDark = isOnDark(widget);
  if (isDark === widget.classList.contains("ifda-dark")) return;
  widget.classList.toggle("ifda-dark", isDark);
  document.dispatchEvent(new Event("ifda-theme"));
}

/** Mark the theme again whenever it may have changed. Returns the function that stops this. */
function followTheme(el) {
  const mark = () => requestAnimationFrame(() => markTheme(el));
  const listening = new AbortController();
  const { signal } = listening;
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", mark, { signal });
  document.addEventListener("load", mark, { signal, capture: true }); // A theme's stylesheet.
  const changes = new MutationObserver(mark);
  changes.observe(document.documentElement, { attributes: true });
  changes.observe(document.body, { attributes: true });
  return () => {
    listening.abort();
    changes.disconnect();
  };
}

/** Give a document or a shadow root the kit's styles, unless it has them. */
function addStyles(root) {
  addStyles.sheet ??= new CSSStyleSheet();
  if (!addStyles.sheet.cssRules.length) addStyles.sheet.replaceSync(STYLES);
  if (!root.adoptedStyleSheets.includes(addStyles.sheet)) root.adoptedStyleSheets.push(addStyles.sheet);
}
