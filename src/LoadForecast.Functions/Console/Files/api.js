// The public API, called with the key that this tab holds.
const root = "/api/v1/";

export const session = {
  get key() {
    return sessionStorage.getItem("key");
  },
  set key(value) {
    value ? sessionStorage.setItem("key", value) : sessionStorage.removeItem("key");
  },
};

export class ApiError extends Error {
  constructor(status, problem) {
    super(problem?.detail ?? (status ? `The service answered ${status}.` : "The service cannot be reached."));
    this.status = status;
    this.code = problem?.code;
  }
}

const address = (path, query = {}) =>
  `${root}${path}?${new URLSearchParams(Object.entries(query).filter(([, value]) => value != null && value !== ""))}`;

// Under strict handling the service refuses a parameter that it would otherwise ignore.
const commonHeaders = () => ({ "X-Api-Key": session.key, Prefer: "handling=strict" });

async function send(method, path, query, body, accept = "application/json") {
  const headers = { ...commonHeaders(), Accept: accept, ...(body && { "Content-Type": "application/json" }) };
  const response = await fetch(address(path, query), { method, headers, body: body && JSON.stringify(body) }).catch(
    () => {
      throw new ApiError(0);
    },
  );
  if (response.status === 202 && method === "GET") {
    // A large event is worked out by the queue, and the same request fetches it when it is ready.
    await new Promise((resolve) => setTimeout(resolve, 1000 * (response.headers.get("Retry-After") ?? 2)));
    return send(method, path, query, body, accept);
  }
  if (response.ok) return response;
  const error = new ApiError(response.status, await response.json().catch(() => null));
  if (error.status === 401) dispatchEvent(new CustomEvent("key-refused", { detail: error }));
  throw error;
}

export const get = async (path, query) => (await send("GET", path, query)).json();
export const getCsv = async (path, query) => (await send("GET", path, query, undefined, "text/csv")).blob();
export const post = async (path, body) => (await send("POST", path, {}, body)).json();
export const put = async (path, query, body) => (await send("PUT", path, query, body)).json();
export const remove = (path) => send("DELETE", path);

/** Every item of a list. */
export async function getAll(path, query) {
  const items = [];
  let cursor;
  do {
    const page = await get(path, { ...query, limit: 1000, cursor });
    items.push(...page.items);
    cursor = page.next;
  } while (cursor);
  return items;
}

/** A route of one meter or group. The id goes in the query, where no browser or proxy rewrites it. */
export const getOf = (kind, id, route, query) => get(`${kind}/-${route && "/"}${route}`, { id, ...query });

/** Sends a file to `uploads` or `previews`. `fetch` cannot report an upload's progress. */
export const sendFile = (path, file, query, onProgress = () => {}) =>
  new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", address(path, { name: file.name, ...query }));
    request.responseType = "json";
    for (const [name, value] of Object.entries(commonHeaders())) request.setRequestHeader(name, value);
    request.upload.onprogress = (event) => onProgress(event.loaded / event.total);
    request.onloadend = () =>
      [200, 202].includes(request.status)
        ? resolve(request.response)
        : reject(new ApiError(request.status, request.response));
    request.send(file);
  });
