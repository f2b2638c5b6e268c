// The page's side of a visit: it asks before work is lost, ends its kernel on leaving, and says when
// the kernel is gone.
(() => {
  const { baseUrl } = document.currentScript.dataset;
  // Only `ifda-widgets app` leaves this mark. Voilà's own command may use the template too.
  const ownKernel = document.querySelector("meta[name=ifda-kernel]")?.content;
  let hasConnected = false;
  let hasEnded = false;

  /** Return a function from each widget that has unsaved work, which asks the user: see ask_first.js. */
  function collectQuestions() {
    const questions = [];
    if (!hasEnded) document.dispatchEvent(new CustomEvent("ifda-leaving", { detail: { questions } }));
    return questions;
  }

  function askBeforeLeaving() {
    let hasAgreed = false;
    function letVoilaEndTheKernel() {
      hasAgreed = true;
      dispatchEvent(new Event("beforeunload"));
    }
    addEventListener("click", async (event) => {
      const link = event.target.closest?.("#ifda-home");
      const opensElsewhere = event.ctrlKey || event.metaKey || event.shiftKey;
      const questions = link && !opensElsewhere ? collectQuestions() : [];
      if (!questions.length) return;
      event.preventDefault();
      for (const ask of questions) if (!(await ask("Leave this app?"))) return;
      hasAgreed = true;
      location.assign(link.href);
    });
    // Here only the browser's own question is allowed. Ours, with its offer to save, comes after it.
    addEventListener("beforeunload", (event) => {
      const questions = hasAgreed ? [] : collectQuestions();
      hasAgreed = false;
      if (!questions.length) return;
      event.preventDefault();
      event.stopImmediatePropagation(); // Voilà would end the kernel even if the user stays.
      if (!ownKernel) addEventListener("pagehide", letVoilaEndTheKernel);
      setTimeout(async () => {
        if (document.querySelector(".ifda-dialog")) return;
        for (const ask of questions) await ask("Save before you reload or leave?", false);
      });
    });
  }

  function endKernelOnLeaving() {
    // Voilà would drop the kernel already here, even for a link that only starts a download.
    addEventListener("beforeunload", (event) => event.stopImmediatePropagation());
    addEventListener("pagehide", () => {
      const _xsrf = document.cookie.match(/(?:^|; )ifda-xsrf="?([^;"]*)/)?.[1] ?? "";
      navigator.sendBeacon(`${baseUrl}voila/api/shutdown/${ownKernel}`, new URLSearchParams({ _xsrf }));
    });
    addEventListener("pageshow", (event) => {
      if (event.persisted) location.reload(); // Back to a page whose kernel has ended.
    });
  }

  // On a slow network the scripts can take longer to come than the server waits for a silent page.
  // These requests queue behind them, and so have no time limit.
  async function keepKernelUntilConnected() {
    await new Promise((resolve) => setTimeout(resolve, 4000));
    if (hasConnected || hasEnded) return;
    await fetch(`${baseUrl}api/kernels/${ownKernel}`, { priority: "high" }).catch(() => null);
    keepKernelUntilConnected();
  }

  // What was sent just before a connection broke may be lost. The server drops the repeats.
  function resendAfterABreak() {
    const latest = [];
    globalThis.WebSocket = class extends WebSocket {
      constructor(...details) {
        super(...details);
        if (!this.url.includes(ownKernel)) return;
        this.addEventListener("open", () => {
          hasConnected = true;
          latest.forEach((message) => super.send(message));
        });
      }
      send(message) {
        const isSmall = (message.byteLength ?? message.length) < 100000; // Not a part of an upload.
        if (isSmall && this.url.includes(ownKernel)) latest.push(message);
        if (latest.length > 100) latest.shift();
        super.send(message);
      }
    };
  }

  // Voilà gives no sign when a kernel has ended, so the page keeps asking while it is in view.
  // Asking does not count as using the kernel.
  function watchKernel() {
    const settings = document.getElementById("jupyter-config-data")?.textContent ?? "{}";
    const kernelId = ownKernel ?? JSON.parse(settings).kernelId;
    const notice = Object.assign(document.createElement("div"), { id: "ifda-ended", role: "alert" });
    const checkLater = () => setTimeout(check, 4000);
    async function check() {
      if (document.hidden) return checkLater();
      const asking = fetch(`${baseUrl}api/kernels/${kernelId}`, { signal: AbortSignal.timeout(20000) });
      const answer = await asking.catch(() => null);
      hasEnded = [403, 404].includes(answer?.status); // A connection may come back; a kernel cannot.
      const words = hasEnded
        ? "This page has stopped, after a fault or too long without use. Reload it to start again."
        : "This page cannot reach its server, and keeps trying. Your work is kept for a few minutes, or for as long as the server sleeps.";
      if (notice.textContent !== words) notice.textContent = words;
      if (answer?.ok) notice.remove();
      else if (!notice.isConnected) document.body.append(notice);
      if (hasEnded) document.dispatchEvent(new Event("ifda-kernel-ended")); // The widgets hear this.
      else checkLater();
    }
    if (kernelId) checkLater();
  }

  askBeforeLeaving();
  if (ownKernel) {
    endKernelOnLeaving();
    keepKernelUntilConnected();
    resendAfterABreak();
  }
  addEventListener("DOMContentLoaded", watchKernel);
})();
