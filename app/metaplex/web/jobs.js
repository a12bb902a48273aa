// Long work, with its progress and a way to cancel it.
import { call, pause, problemError } from "./api.js";
import { button, element, problem, put, quiet } from "./dom.js";

const running = new Map();
/** A job that is this young may be stored in a moment, which spares the user a flicker. */
const EARLIEST_MS = 600;

export const isOpen = ({ state }) => ["queued", "running"].includes(state);

const nameIn = (address) => decodeURIComponent(address.match(/([^/]*)\?/)[1]);

export function showProgress({ stage, progress }, text, bar) {
  text.textContent = `${stage ?? "Waiting for a worker"}…`;
  if (progress) bar.value = progress;
  else bar.removeAttribute("value");
}

/** Stop the job that reports to a box, if there is one. */
export function abandon(box) {
  running.get(box)?.();
  running.delete(box);
  put(box);
}

/**
 * POST as a job. Gives its result; or nothing, and then the box says why.
 * A build gives `{name, job}` as soon as it can be read, and `job` then goes on to store it.
 */
export async function runJob(box, path, options, onError = (error) => put(box, problem(error))) {
  abandon(box);
  const stage = element("span", { role: "status" }, "Sending…");
  const bar = element("progress", { "aria-label": "Progress" });
  const sent = call(path, { method: "POST", headers: { Prefer: "respond-async" }, ...options });
  let cancelled = false;
  const cancel = () => {
    cancelled = true;
    sent.then(({ id }) => call(`jobs/${id}`, { method: "DELETE" })).catch(() => {});
  };
  const isCurrent = () => running.get(box) === cancel;
  running.set(box, cancel);
  put(box, element("div", { class: "controls working" }, stage, bar, button("Cancel", cancel)));
  try {
    let job = await sent;
    let waited = 0;
    while (isCurrent() && isOpen(job) && !(job.unstored && waited > EARLIEST_MS && !cancelled)) {
      showProgress(job, stage, bar);
      const interval = Math.min(50 + waited / 10, 400);
      await pause(interval);
      waited += interval;
      job = await call(`jobs/${job.id}`);
    }
    if (job.error) throw problemError(job.error, 422);
    if (!isCurrent()) return null;
    put(box, job.state === "cancelled" && quiet("Cancelled."));
    return job.unstored ? { name: nameIn(job.unstored), job: job.id } : job.result;
  } catch (error) {
    if (!isCurrent()) return null;
    put(box);
    onError(error);
    return null;
  } finally {
    if (isCurrent()) running.delete(box);
  }
}
