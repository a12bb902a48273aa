// Says, in the header, which metaplexes are not stored yet, and what becomes of them.
import { call, pause } from "./api.js";
import { $, button, element, put } from "./dom.js";
import { isOpen, showProgress } from "./jobs.js";

const POLL_MS = 500;
const followed = new Set();

/** Follow the job that stores a metaplex, whatever is on show meanwhile, and then call `onEnd`. */
export async function followStoring(name, id, onEnd) {
  if (followed.has(id)) return;
  followed.add(id);
  const status = element("b", { role: "status" });
  const stage = element("span");
  const bar = element("progress", { "aria-label": "Progress of storing" });
  // A large metaplex takes some seconds to stop, so the press is answered at once.
  const cancel = () => {
    status.textContent = `“${name}” is not stored yet. Cancelling…`;
    stage.hidden = true;
    call(`jobs/${id}`, { method: "DELETE" }).catch((error) => {
      status.textContent = `“${name}” is not stored yet. ${error.message}`;
      stage.hidden = false;
    });
  };
  const line = element("div", { class: "note" }, status, stage, bar, button("Cancel storing", cancel));
  $("storing").append(line);
  status.textContent = `“${name}” is not stored yet.`;

  const job = await untilEnded(id, stage, bar);
  followed.delete(id);
  const dismiss = button("Dismiss", () => line.remove());
  if (job.state === "succeeded") {
    status.textContent = `✓ “${name}” is stored.`;
    for (const part of [stage, bar, line.lastChild]) part.remove();
    setTimeout(() => line.remove(), 8000);
  } else {
    const why = job.error?.detail ?? "Storing was cancelled.";
    put(line, element("span", { class: "problem", role: "alert" }, `“${name}” was not stored. ${why}`), dismiss);
  }
  onEnd(job);
}

/** The job may outlive a break in the connection, so that is only shown. */
async function untilEnded(id, stage, bar) {
  for (;;) {
    try {
      const job = await call(`jobs/${id}`);
      if (!isOpen(job)) return job;
      showProgress(job, stage, bar);
    } catch (error) {
      if (error.status === 404) return { state: "failed", error: { detail: error.message } };
      stage.textContent = error.message;
    }
    await pause(POLL_MS);
  }
}
