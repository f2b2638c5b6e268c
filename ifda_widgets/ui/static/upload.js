// The upload button. It sends a file in pieces: see `Upload` in inputs.py.

const PIECE = 2 ** 20;

export default element((body, model, { on }) => {
  const { label, limit, main } = model.get("content");
  const megabytes = (bytes) => `${+(bytes / 2 ** 20).toFixed(1)} MB`;
  const bar = h("progress", { hidden: true, "aria-label": "Upload" });
  const words = h("span", { class: "ifda-note" });
  const refusal = h("div", { class: "ifda-error", role: "alert" });
  let received = () => {};
  on("msg:custom", ({ event }) => {
    if (event === "received") received();
  });

  async function send(file) {
    if (!file || input.disabled) return;
    refusal.textContent = "";
    if (file.size > limit) {
      refusal.textContent = `${file.name} is ${megabytes(file.size)}, past the limit of ${megabytes(limit)}, and was not sent. Keep only the rows and columns that you need.`;
      return;
    }
    input.disabled = true;
    bar.hidden = false;
    try {
      for (let offset = 0; offset === 0 || offset < file.size; offset += PIECE) {
        const piece = await file.slice(offset, offset + PIECE).arrayBuffer();
        bar.value = offset / (file.size || 1);
        words.textContent = offset + PIECE < file.size ? "Sending…" : "Reading…";
        await new Promise((resolve) => {
          received = resolve;
          model.send({ event: "piece", name: file.name, offset, size: file.size }, undefined, [piece]);
        });
      }
    } catch (error) {
      refusal.textContent = `${file.name} could not be opened (${error.message}).`;
    } finally {
      Object.assign(input, { disabled: false, value: "" });
      bar.hidden = true;
      words.textContent = "";
    }
  }

  const input = h("input", { type: "file", "aria-label": label, onchange: () => send(input.files[0]) });
  body.className = "ifda-upload";
  body.append(h("div", { class: "ifda-action" }, h("label", {}, input, h("span", { class: main ? "ifda-button ifda-main" : "ifda-button" }, label)), bar, words), refusal);
  return () => {};
});
