// The REST API. A refusal becomes an Error with the problem's status and code.

export async function send(path, options = {}) {
  const key = sessionStorage.getItem("key");
  const headers = { ...options.headers, ...(key && { Authorization: `Bearer ${key}` }) };
  const reply = await fetch(`v1/${path}`, { ...options, headers }).catch(() => {
    throw new Error("The service cannot be reached. Is it still running?");
  });
  if (reply.ok) return reply;
  const { detail, code } = await reply.json().catch(() => ({}));
  throw Object.assign(new Error(detail ?? `The service answered ${reply.status}.`), { status: reply.status, code });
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
      promise.then((value) => mine === turn && resolve(value), (error) => mine === turn && reject(error));
    });
  };
}
