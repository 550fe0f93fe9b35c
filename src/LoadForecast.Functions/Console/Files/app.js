// Signs in, and shows the page that the address names.
import { addressOf, here } from "./address.js";
import { get, may, session } from "./api.js";
import { empty, fill, h, link, muted, notice, title } from "./dom.js";
import { eventPage } from "./event-page.js";
import { eventsPage } from "./events-page.js";
import { fleetPage } from "./fleet-page.js";
import { counted } from "./format.js";
import { form, textField } from "./forms.js";
import { groupPage } from "./group-page.js";
import { meterPage } from "./meter-page.js";
import { networkPage } from "./network-page.js";
import { outbox } from "./outbox.js";
import { programPage } from "./program-page.js";
import { programsPage } from "./programs-page.js";
import { statementPage } from "./statement-page.js";
import { todayPage } from "./today-page.js";
import { uploadsPage } from "./uploads-page.js";

/** @type {{ key: string, name: string, needs: Operation, page: (id?: string, part?: string) => Child }[]} */
const sections = [
  { key: "", name: "Today", needs: "GetCaller", page: todayPage },
  { key: "meters", name: "Fleet", needs: "ListMeters", page: (id) => (id ? meterPage(id) : fleetPage()) },
  { key: "network", name: "Network", needs: "ListGroups", page: (id) => (id ? groupPage(id) : networkPage()) },
  { key: "events", name: "Events", needs: "ListEvents", page: (id) => (id ? eventPage(id) : eventsPage()) },
  { key: "programs", name: "Programmes", needs: "ListPrograms", page: programPageAt },
  { key: "uploads", name: "Uploads", needs: "ListUploads", page: uploadsPage },
];

const [main, nav, signOut, unsent] = ["page", "sections", "sign-out", "unsent"].map(
  (id) => /** @type {HTMLElement} */ (document.getElementById(id)),
);

/** @param {string} [id] @param {string} [statementId] */
function programPageAt(id, statementId) {
  if (!id) return programsPage();
  return statementId ? statementPage(id, statementId) : programPage(id);
}

/** @param {Error} [refusal] */
const signInPage = (refusal) =>
  h(
    "div.card.narrow",
    h("h1", "Sign in"),
    muted(
      "“loadforecast serve” prints a key when it starts; in Azure the first one is in Key Vault. Only this tab keeps it.",
    ),
    refusal &&
      notice("bad", "code" in refusal && refusal.code === "key-invalid" ? "That key is not valid." : refusal.message),
    form(
      "Sign in",
      textField("API key", "key", { type: "password", required: true, autocomplete: "off", pattern: "\\s*[!-~]+\\s*" }),
      ({ key }) => signIn(key.trim()),
    ),
  );

/** @param {string | null} key Null signs out. @param {Error} [refusal] */
async function signIn(key, refusal) {
  session.key = key;
  session.caller = null;
  outbox.clear();
  try {
    if (key) session.caller = await get("/caller");
    show(refusal);
  } catch (error) {
    await signIn(null, /** @type {Error} */ (error));
  }
}

/** @param {Error} [refusal] */
function show(refusal) {
  const [key, id, part] = here().path;
  const offered = sections.filter((section) => may(section.needs));
  const shown = offered.find((section) => section.key === key);
  fill(
    nav,
    offered.map((section) =>
      h("a", { href: addressOf([section.key]), "aria-current": section === shown && "page" }, section.name),
    ),
  );
  nav.hidden = signOut.hidden = !session.caller;
  if (!session.caller) fill(main, signInPage(refusal));
  else if (shown) fill(main, shown.page(id, part));
  else
    fill(
      main,
      title("No such page"),
      empty("It does not exist, or this key may not see it. ", link("Go to today", [""])),
    );

  remindOfUnsent();
  document.title = `${main.querySelector("h1")?.textContent} · LoadForecast`;
  main.querySelector(session.caller ? "h1" : "input")?.focus({ preventScroll: true });
  scrollTo(0, 0);
}

/** A file that could not be sent must not be forgotten because the page has changed. */
function remindOfUnsent() {
  const isElsewhere = here().path[0] !== "uploads" && outbox.size() > 0;
  fill(unsent, isElsewhere && notice("warn", link(`${counted(outbox.size(), "file")} not stored yet`, ["uploads"])));
}

/** `serve` prints an address that carries its key. A fragment is never sent, and is taken out of the history here. */
function follow() {
  const [, key] = /^#key=([!-~]+)$/.exec(location.hash) ?? [];
  if (key) history.replaceState(null, "", "#/");
  if (key || !session.caller) signIn(key ?? session.key);
  else show();
}

signOut.addEventListener("click", () => signIn(null));
addEventListener("key-refused", (event) => session.caller && signIn(null, /** @type {CustomEvent} */ (event).detail));
addEventListener("outbox", remindOfUnsent);
addEventListener("hashchange", follow);
follow();
