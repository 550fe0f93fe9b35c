// The public API, called with the key that this tab holds. Routes are named as its description names them.
const root = "/api/v1";

export const session = {
  get key() {
    return sessionStorage.getItem("key");
  },
  set key(value) {
    value ? sessionStorage.setItem("key", value) : sessionStorage.removeItem("key");
  },

  /** @type {Api<"CallerInfo"> | null} */
  caller: null,
};

/** Whether the key is admitted to a route. @param {Operation} operation */
export const may = (operation) => session.caller?.operations.includes(operation) === true;

export class ApiError extends Error {
  /** @param {number} status 0 if nothing answered. @param {Api<"Problem"> | null} [problem] */
  constructor(status, problem) {
    super(problem?.detail ?? (status ? `The service answered ${status}.` : "The service cannot be reached."));
    this.status = status;
    this.code = problem?.code;
  }
}

/** @param {number} milliseconds */
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/**
 * An id goes in the query, where no browser or proxy rewrites it.
 * @param {string} path
 * @param {Record<string, unknown>} parameters
 */
function addressOf(path, { statementId, ...query } = {}) {
  const given = Object.entries(query).filter(([, value]) => value != null && value !== "");
  const route = path.replace("{id}", "-").replace("{statementId}", encodeURIComponent(String(statementId)));
  return `${root}${route}?${new URLSearchParams(given.map(([name, value]) => [name, String(value)]))}`;
}

// Under strict handling the service refuses a parameter that it would otherwise ignore.
const commonHeaders = () => ({ "X-Api-Key": session.key ?? "", Prefer: "handling=strict" });

/**
 * @param {string} method
 * @param {string} address
 * @param {{ body?: unknown, accept?: string }} [content]
 * @returns {Promise<Response>}
 */
async function request(method, address, { body, accept = "application/json" } = {}) {
  const headers = { ...commonHeaders(), Accept: accept, "Content-Type": "application/json" };
  const response = await fetch(address, { method, headers, body: JSON.stringify(body) }).catch(() => {
    throw new ApiError(0);
  });
  if (response.status === 202 && method === "GET") {
    // A large event is worked out by the queue, and the same request fetches it when it is ready.
    await pause(1000 * Number(response.headers.get("Retry-After") ?? 2));
    return request(method, address, { accept });
  }
  if (response.ok) return response;
  const error = new ApiError(response.status, await response.json().catch(() => null));
  if (error.status === 401) dispatchEvent(new CustomEvent("key-refused", { detail: error }));
  throw error;
}

/**
 * @template {PathOf<"get">} P
 * @param {P} path
 * @param {ParametersOf<P, "get">} [parameters]
 * @returns {Promise<AnswerOf<P, "get">>}
 */
export const get = async (path, parameters) => (await request("GET", addressOf(path, parameters))).json();

/**
 * @template {PathOf<"get">} P
 * @param {P} path
 * @param {ParametersOf<P, "get">} parameters
 */
export const getCsv = async (path, parameters) =>
  (await request("GET", addressOf(path, parameters), { accept: "text/csv" })).blob();

/**
 * Every item of a list.
 * @template {PathOf<"get">} P
 * @param {P} path
 * @param {ParametersOf<P, "get">} [parameters]
 * @returns {Promise<ItemOf<P>[]>}
 */
export async function getAll(path, parameters) {
  const items = [];
  let cursor = null;
  do {
    const page = await (await request("GET", addressOf(path, { ...parameters, limit: 1000, cursor }))).json();
    items.push(...page.items);
    cursor = /** @type {string | null} */ (page.next);
  } while (cursor);
  return items;
}

/**
 * Sends a request that may change something, after which the page's live parts look again.
 * @template {"post" | "put" | "patch" | "delete"} M
 * @template {PathOf<M>} P
 * @param {M} method
 * @param {P} path
 * @param {ParametersOf<P, M>} parameters
 * @param {BodyOf<P, M>} [body]
 * @returns {Promise<AnswerOf<P, M>>}
 */
export async function send(method, path, parameters, body) {
  const response = await request(method.toUpperCase(), addressOf(path, parameters), { body });
  dispatchEvent(new Event("changed"));
  return JSON.parse((await response.text()) || "null");
}

/**
 * `fetch` cannot report an upload's progress.
 * @template {"/uploads" | "/previews"} P
 * @param {P} path
 * @param {File} file
 * @param {Values} options
 * @param {(share: number) => void} [onProgress]
 * @returns {Promise<AnswerOf<P, "post">>}
 */
export const sendFile = (path, file, options, onProgress) =>
  new Promise((resolve, reject) => {
    const sending = new XMLHttpRequest();
    sending.open("POST", addressOf(path, { name: file.name, ...options }));
    sending.responseType = "json";
    for (const [name, value] of Object.entries(commonHeaders())) sending.setRequestHeader(name, value);
    sending.upload.onprogress = (event) => onProgress?.(event.loaded / event.total || 0);
    sending.onloadend = () =>
      [200, 202].includes(sending.status)
        ? resolve(sending.response)
        : reject(new ApiError(sending.status, sending.response));
    sending.send(file);
  });

/**
 * Uploads a file, and waits until the service has read it.
 * @param {File} file
 * @param {Values} options
 * @param {(share: number) => void} [onProgress]
 */
export async function upload(file, options, onProgress) {
  let record = await sendFile("/uploads", file, options, onProgress);
  for (let wait = 300; record.state === "pending"; wait = Math.min(1.5 * wait, 10_000)) {
    await pause(wait);
    record = await get("/uploads/{id}", { id: record.id });
  }
  dispatchEvent(new Event("changed"));
  return record;
}

/**
 * Turns a refusal with one status into a result, as where a meter has no forecast yet.
 * @template T
 * @param {number} status
 * @param {Promise<T>} answer
 * @returns {Promise<T | { refusal: string }>}
 */
export const orRefusal = (status, answer) =>
  answer.catch((error) => (error.status === status ? { refusal: error.message } : Promise.reject(error)));

/**
 * @template T
 * @param {Promise<T>} answer
 * @returns {Promise<T | null>} Null if there is no such thing.
 */
export const orNull = (answer) => answer.catch((error) => (error.status === 404 ? null : Promise.reject(error)));
