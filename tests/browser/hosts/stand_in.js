// A small widget manager, for imitating hosts whose own cannot be run here. Like Colab's, it builds
// on ipywidgets 8 whatever the kernel has, loads a model only when asked for it, and never tells a
// widget that its kernel has died. It needs RequireJS, html-manager and anywidget on the page.

/** Read one message of Jupyter's WebSocket protocol: JSON, or JSON and buffers after their offsets. */
function readMessage(data) {
  if (typeof data === "string") return JSON.parse(data);
  const head = new DataView(data);
  const offsets = Array.from({ length: head.getUint32(0) }, (_, at) => head.getUint32(4 + 4 * at));
  const [text, ...buffers] = offsets.map((offset, at) => data.slice(offset, offsets[at + 1]));
  return { ...JSON.parse(new TextDecoder().decode(text)), buffers: buffers.map((each) => new DataView(each)) };
}

async function standInManager(channels) {
  const session = crypto.randomUUID();
  const socket = Object.assign(new WebSocket(`${channels}&session_id=${session}`), { binaryType: "arraybuffer" });
  const [listeners, whenIdle] = [{}, {}];
  socket.onmessage = ({ data }) => {
    const message = readMessage(data);
    if (message.header.msg_type === "comm_msg") listeners[message.content.comm_id]?.(message);
    if (message.content.execution_state === "idle") whenIdle[message.parent_header.msg_id]?.(message);
  };
  await new Promise((resolve) => (socket.onopen = resolve));

  const commOf = (comm_id) => ({
    comm_id,
    on_msg: (listener) => (listeners[comm_id] = listener),
    on_close() {},
    send(data, callbacks) {
      const header = { msg_id: crypto.randomUUID(), msg_type: "comm_msg", session, username: "", version: "5.3" };
      whenIdle[header.msg_id] = callbacks?.iopub?.status;
      socket.send(JSON.stringify({ channel: "shell", header, parent_header: {}, metadata: {}, content: { comm_id, data } }));
      return header.msg_id;
    },
  });
  const load = (name) => new Promise((resolve, reject) => requirejs([name], resolve, reject));
  const { HTMLManager } = await load("@jupyter-widgets/html-manager");
  const { put_buffers } = await load("@jupyter-widgets/base");

  class Manager extends HTMLManager {
    asked = {};

    loadClass(name, module) {
      return super.loadClass(name, module, "2.0.0");
    }

    get_model(id) {
      return (this.asked[id] ??= this.fetchModel(id));
    }

    async fetchModel(model_id) {
      const comm = commOf(model_id);
      const later = [];
      const { content, buffers = [] } = await new Promise((resolve) => {
        comm.on_msg((message) => {
          if (!message.content.data.state?._model_name) return;
          resolve(message);
          comm.on_msg((next) => later.push(next));
        });
        comm.send({ method: "request_state" });
      });
      const { state, buffer_paths } = content.data;
      put_buffers(state, buffer_paths, buffers);
      const kind = { model_name: state._model_name, model_module: state._model_module, model_module_version: "*" };
      const model = await this.new_model({ ...kind, model_id, comm }, state);
      later.forEach((message) => listeners[model_id](message));
      return model;
    }

    async show(id, parent) {
      await this.display_view(this.create_view(await this.get_model(id)), parent);
    }
  }
  return new Manager({ loader: load });
}
