// Find out whether a widget's kernel is there, so that no control moves while its figures stand still.

const KERNEL_NOTICES = {
  absent: "Python is not running behind this page, so the controls are off. Run the notebook to use them.",
  stopped: "Python has stopped, so the controls are off. Run the notebook again to use them.",
  silent: "Python does not answer, so the controls are off until it does. It is busy, out of reach, or has stopped.",
  slow: "Waiting for Python…",
};
const PING_AFTER_MS = 500;
const SLOW_AFTER_MS = 1500;
const SILENT_AFTER_MS = 10000;

/** Checks, after the user has acted, that a kernel still answers. Some hosts never say that it died. */
class KernelWatch {
  state = "live"; // Or "slow", "silent" or "stopped".
  members = new Map(); // For each view on the page: its model, and the function that redraws it.
  actions = 0; // Counts what the user has done.
  answered = 0; // The kernel has dealt with this many of those actions.
  lastMove = 0; // The last action that gave a control a new value.
  isWaiting = false; // Whether an answer is due.

  constructor() {
    document.addEventListener("ifda-kernel-ended", () => this.become("stopped")); // From an app's page.
  }

  static of(model) {
    const watches = (globalThis.ifdaKernels ??= {});
    return (watches[model.get("_kernel_id")] ??= new KernelWatch());
  }

  /** Whether the figures may belong to older values than those that the controls show. */
  get isBehind() {
    return this.state !== "live" && this.lastMove > this.answered;
  }

  join(model, redraw) {
    this.members.set(redraw, model);
    this.replaceMessenger();
  }

  leave(redraw) {
    this.members.delete(redraw);
    this.replaceMessenger();
  }

  /** A view that has left the page cannot hear the answer to its ping, so another asks again. */
  replaceMessenger() {
    const isThere = [...this.members.values()].includes(this.messenger);
    if (this.isWaiting && !isThere) this.ping();
  }

  noteAction(isMove) {
    this.actions += 1;
    if (isMove) this.lastMove = this.actions;
    if (this.state === "silent") this.ping(); // A broken connection may have lost the last one.
    else if (!this.isWaiting) this.expectAnswer();
  }

  expectAnswer() {
    this.isWaiting = true;
    this.pingTimer = setTimeout(() => this.ping(), PING_AFTER_MS);
    this.slowTimer = setTimeout(() => this.become("slow"), PING_AFTER_MS + SLOW_AFTER_MS);
    this.noteSignOfLife();
  }

  /** A kernel that reports its progress is slow, but not silent. */
  noteSignOfLife() {
    if (!this.isWaiting) return;
    clearTimeout(this.silentTimer);
    this.silentTimer = setTimeout(() => this.become("silent"), SILENT_AFTER_MS);
  }

  ping() {
    this.messenger = [...this.members.values()].at(-1);
    try {
      this.messenger?.send({ event: "ping", actions: this.actions });
    } catch {
      // The host has closed the connection, and the timers will say so.
    }
  }

  noteAnswer(actions) {
    if (!this.isWaiting) return; // It answers another page.
    this.isWaiting = false;
    for (const timer of [this.pingTimer, this.slowTimer, this.silentTimer]) clearTimeout(timer);
    this.answered = actions;
    this.become("live");
    if (actions < this.actions) this.expectAnswer();
  }

  become(state) {
    if (state === this.state || this.state === "stopped") return;
    this.state = state;
    for (const redraw of this.members.keys()) redraw();
  }
}

/** Call `onChange` whenever the kernel's state may have changed. Returns the means to read it. */
function followKernel(el, model, whole, { on, cleanups }, onChange) {
  const watch = KernelWatch.of(model);
  watch.join(model, onChange);
  cleanups.push(() => watch.leave(onChange));
  for (const action of ["change", "click", "keyup"]) el.addEventListener(action, () => watch.noteAction());
  el.addEventListener("pointerenter", () => watch.state === "silent" && watch.ping());
  on("msg:custom", ({ event, actions }) => event === "pong" && watch.noteAnswer(actions));
  on("change:content", () => watch.noteSignOfLife());

  // Jupyter's front ends know more. A model that was read from a file never had a channel.
  on("comm_live_update", onChange);
  const hostKernel = model.widget_manager?.kernel;
  const hearStatus = (_, status) => /dead|restarting/.test(status) && watch.become("stopped");
  hostKernel?.statusChanged?.connect(hearStatus);
  cleanups.push(() => hostKernel?.statusChanged?.disconnect(hearStatus));
  const isAbsent = whole?.comm_live === false || !!globalThis.__MARIMO_STATIC__;

  function state() {
    if (isAbsent && !whole?.comm_live) return "absent";
    return whole?.comm_live === false ? "stopped" : watch.state;
  }
  return { watch, state };
}

/** Show a kernel's state on one element, and say it once for the whole widget. */
function showKernel(el, state, isBehind) {
  const isOff = state !== "live" && state !== "slow";
  if (el.dataset.kernel !== state) el.dataset.kernel = state; // The still's style reads this.
  el.classList.toggle("ifda-off", isOff);
  el.classList.toggle("ifda-behind", isBehind);
  const toSwitch = isOff ? ":is(input, select, button):enabled:not(.ifda-explain > *)" : "[data-switched-off]";
  for (const control of el.querySelectorAll(toSwitch)) {
    control.disabled = isOff;
    control.toggleAttribute("data-switched-off", isOff);
  }

  const widget = wholeWidget(el);
  let notice = widget.querySelector(":scope > .ifda-kernel-notice");
  if (state === "live" || !el.isConnected) return notice?.remove();
  notice ??= widget.appendChild(h("div", { class: "ifda-kernel-notice", role: "status" }));
  const words = KERNEL_NOTICES[state] + (isBehind && isOff ? " The faded figures may be from before your last change." : "");
  if (notice.textContent !== words) notice.textContent = words;
  notice.dataset.state = state;
}

/**
 * anywidget gives a script two seconds to load. On a slower device the widget is still drawn, but
 * every later message from its kernel is dropped, so it would go on showing an old result.
 * In that case alone, hand the messages straight to ipywidgets, and ask for what was missed.
 */
async function keepHearing(whole) {
  if (typeof whole._handle_comm_msg !== "function") {
    throw new Error("This version of anywidget lacks _handle_comm_msg, which ifda-widgets needs. Install ifda-widgets again to get one that works.");
  }
  try {
    await whole._handle_comm_msg({ content: { data: { method: "nothing" } } });
  } catch {
    const plain = Object.getPrototypeOf(whole.constructor.prototype);
    await new Promise((caughtUp) => {
      whole.comm.on_msg(async (message) => {
        await plain._handle_comm_msg.call(whole, message);
        if (message.content.data.state?._own_id) caughtUp(); // Only the whole state has it.
      });
      whole.comm.send({ method: "request_state" }, whole.callbacks());
    });
  }
}
