// The REST API. An error reply becomes an Error with the problem's status and code.

/** These replace the messages whose advice is meant for programs. */
const PAGE_MESSAGES = {
  edited:
    "Its graph was changed by hand in Neo4j, and no longer adds up. Undo the change there, or rebuild it.",
  too_long: "This would take too long to wait for.",
};

export function problemError({ detail, code, table }, status) {
  let message = PAGE_MESSAGES[code] ?? detail;
  if (code === "unknown_metaplex") message = detail.replace(/ List them.*/, "");
  return Object.assign(new Error(message ?? `The service answered ${status}.`), {
    status,
    code,
    table,
  });
}

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export async function send(path, { json, ...options } = {}) {
  const key = sessionStorage.getItem("key");
  const headers = { ...options.headers };
  if (key) headers.Authorization = `Bearer ${key}`;
  if (json) {
    headers["Content-Type"] = "application/json";
    options.body = JSON.stringify(json);
  }
  const reply = await fetch(`v1/${path}`, { ...options, headers }).catch(() => {
    throw new Error("The service cannot be reached. Is it still running?");
  });
  if (reply.ok) return reply;
  const error = problemError(await reply.json().catch(() => ({})), reply.status);
  if (error.code !== "built_elsewhere") throw error;
  // The next try may reach the process that holds the build; at the latest, it gets stored.
  await pause(500);
  return send(path, { json, ...options });
}

export const call = async (path, options) => (await send(path, options)).json();

/** Query parameters, in which a list is a repeated key and an empty value is left out. */
export function query(values) {
  const pairs = Object.entries(values).flatMap(([key, value]) =>
    [value].flat().map((one) => [key, one]),
  );
  return new URLSearchParams(pairs.filter(([, value]) => value != null && value !== ""));
}

/** A route of a metaplex. While the one on show is being stored, it is read from its job. */
export function route(name, tail = "", values = {}) {
  const view = new URLSearchParams(location.hash.slice(1));
  const job = view.get("m") === name ? view.get("job") : null;
  return `metaplexes/${encodeURIComponent(name)}${tail}?${query({ job, ...values })}`;
}

/** Guards a panel against replies that arrive out of order: only the last one asked for counts. */
export function lastOnly() {
  let newest = 0;
  return (promise) => {
    newest += 1;
    const mine = newest;
    return new Promise((resolve, reject) => {
      Promise.resolve(promise).then(
        (value) => mine === newest && resolve(value),
        (error) => mine === newest && reject(error),
      );
    });
  };
}
