// Open a recording, and give the widgets' own scripts models that need no kernel.

function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/** Return the recording's index, and the function that undoes `Archive.store`. */
async function openRecording(base64) {
  const stream = new Blob([bytesOf(base64)]).stream().pipeThrough(new DecompressionStream("gzip"));
  const { index, pieces } = await new Response(stream).json();
  function restore(value) {
    if (value === null || typeof value !== "object" || Array.isArray(value)) return value;
    if ("$piece" in value) return restore(pieces[value.$piece]);
    if ("$bytes" in value) return bytesOf(value.$bytes);
    if ("$levels" in value) {
      const levels = new Uint16Array(restore(value.$levels).buffer);
      return Float64Array.from(levels, (level) => value.low + level * value.step);
    }
    return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, restore(inner)]));
  }
  return { index, restore };
}

/** As much of a widget's model as the scripts use. `hear` gets what they would send the kernel. */
class ReplayModel {
  constructor(hear) {
    Object.assign(this, { hear, traits: { content: {}, error: "", visible: true }, listeners: {} });
  }

  get(name) {
    return this.traits[name];
  }

  set(name, value) {
    this.traits[name] = value;
    if (name === "value") this.hear({ event: "value", value });
  }

  send(message) {
    this.hear(message);
    if (message.event === "press") this.tell("msg:custom", { event: "finished" });
  }

  on(event, listener) {
    (this.listeners[event] ??= []).push(listener);
  }

  tell(event, ...details) {
    for (const listener of this.listeners[event] ?? []) listener(...details);
  }

  save_changes() {}

  /** Show some traits, as if the kernel had sent them. */
  show(traits) {
    Object.assign(this.traits, traits);
    this.tell("change:content");
  }
}

/** Lay a recorded tree out. `modelOf(node, el)` gives each element its model. */
function build(node, modelOf) {
  const el = h("div", { class: node.classes.join(" ") });
  if (node.children) el.append(...node.children.map((child) => build(child, modelOf)));
  else scripts[node.script]()().render({ model: modelOf(node, el), el });
  return el;
}
