// The page, its filters and its place in a list all live in the address, so that Back and links work.

/** @param {string} text */
function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** @returns {{ path: string[], query: Values }} */
export function here() {
  const [path, query] = location.hash.replace(/^#\/?/, "").split("?");
  return { path: path.split("/").map(decoded), query: Object.fromEntries(new URLSearchParams(query)) };
}

/** @param {string[]} path @param {Values} [query] Empty values are left out. */
export function addressOf(path, query = {}) {
  const search = new URLSearchParams(Object.entries(query).filter(([, value]) => value)).toString();
  return `#/${path.map(encodeURIComponent).join("/")}${search && "?"}${search}`;
}

/** @param {string[]} path @param {Values} [query] */
export const goTo = (path, query) => void (location.hash = addressOf(path, query));

/**
 * Changes the query without showing the page anew.
 * @param {Values} changes
 * @param {boolean} [isSameStep] Back then skips the earlier address, as it should while a word is being typed.
 */
export function note(changes, isSameStep = false) {
  const { path, query } = here();
  history[isSameStep ? "replaceState" : "pushState"](null, "", addressOf(path, { ...query, ...changes }));
}
