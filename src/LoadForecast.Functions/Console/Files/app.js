// Signs in, and shows the page that the address names.
import { get, session } from "./api.js";
import { empty, field, fill, h, notice, title } from "./dom.js";
import { eventPage } from "./event-page.js";
import { eventsPage } from "./events-page.js";
import { fleetPage } from "./fleet-page.js";
import { meterPage } from "./meter-page.js";
import { networkPage } from "./network-page.js";
import { uploadsPage } from "./uploads-page.js";

const main = document.querySelector("main");
const nav = document.querySelector("nav");
const signOut = document.querySelector("#sign-out");

function pageAt(section, id) {
  if (section === "") return fleetPage();
  if (section === "network") return networkPage(id);
  if (section === "uploads") return uploadsPage();
  if (section === "events") return id ? eventPage(id) : eventsPage();
  if (section === "meters" && id) return meterPage(id);
  return [title("No such page"), empty(h("a", { href: "#/" }, "Go to the fleet"))];
}

function signInPage(refusal) {
  const key = h("input", { type: "password", required: true, autocomplete: "off", pattern: "\\s*[!-~]+\\s*" });
  const onsubmit = (event) => {
    event.preventDefault();
    session.key = key.value.trim();
    get("status").then(
      () => show(),
      (error) => refuse(error),
    );
  };
  return h(
    "form.card.narrow",
    { onsubmit },
    h("h1", "Sign in"),
    h(
      "p.muted",
      "“loadforecast serve” prints a key when it starts; in Azure the first one is in Key Vault. Only this tab keeps it.",
    ),
    refusal && notice("bad", refusal.code === "key-invalid" ? "That key is not valid." : refusal.message),
    field("API key", key),
    h("button", "Sign in"),
  );
}

function refuse(error) {
  session.key = null;
  show(error);
}

function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function show(refusal) {
  // `serve` prints an address that carries its key. A fragment is never sent, and is taken out of the history here.
  const [, key] = /^#key=([!-~]+)$/.exec(location.hash) ?? [];
  if (key) {
    session.key = key;
    history.replaceState(null, "", "#/");
  }

  const [, section = "", id = ""] = location.hash.split("/");
  nav.hidden = signOut.hidden = !session.key;
  for (const link of nav.children)
    link.ariaCurrent = link.hash === `#/${section === "meters" ? "" : section}` ? "page" : null;
  fill(main, session.key ? pageAt(section, decoded(id)) : signInPage(refusal));
  document.title = `${main.querySelector("h1").textContent} · LoadForecast`;
  main.querySelector(session.key ? "h1" : "input").focus({ preventScroll: true });
  scrollTo(0, 0);
}

signOut.addEventListener("click", () => refuse());
addEventListener("key-refused", (event) => session.key && refuse(event.detail));
addEventListener("hashchange", () => show());
show();
