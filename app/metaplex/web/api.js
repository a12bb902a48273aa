// The REST API. A refusal becomes an Error with the problem's status and code.

/** Where the API's own advice is meant for programs. */
const PLAINLY = {
  edited: "Its graph was changed by hand in Neo4j, and no longer adds up. Undo the change there, or rebuild it.",
  too_long: "This would take too long to wait for.",
};

export function refusal({ detail, code, table }, status) {
  const message = code === "unknown_metaplex" ? detail.replace(/ List them.*/, "") : (PLAINLY[code] ?? detail);
  return Object.assign(new Error(message ?? `The service answered ${status}.`), { status, code, table });
}

export async function send(path, { json, ...options } = {}) {
  const key = sessionStorage.getItem("key");
  const headers = { ...options.headers, ...(key && { Authorization: `Bearer ${key}` }), ...(json && { "Content-Type": "application/json" }) };
  const reply = await fetch(`v1/${path}`, { ...(json && { body: JSON.stringify(json) }), ...options, headers }).catch(() => {
    throw new Error("The service cannot be reached. Is it still running?");
  });
  if (reply.ok) return reply;
  throw refusal(await reply.json().catch(() => ({})), reply.status);
}

export const call = async (path, options) => (await send(path, options)).json();

/** Query parameters, in which a list is a repeated key and an empty value is left out. */
export function query(values) {
  const pairs = Object.entries(values).flatMap(([key, value]) => [value].flat().map((one) => [key, one]));
  return new URLSearchParams(pairs.filter(([, value]) => value != null && value !== ""));
}

export const route = (name, tail = "", values = {}) => `metaplexes/${encodeURIComponent(name)}${tail}?${query(values)}`;

/** Guards a panel against replies that arrive out of order: only the last one asked for counts. */
export function lastOnly() {
  let turn = 0;
  return (promise) => {
    const mine = ++turn;
    return new Promise((resolve, reject) => {
      Promise.resolve(promise).then((value) => mine === turn && resolve(value), (error) => mine === turn && reject(error));
    });
  };
}
