// Shows the view that the address names, and asks for a key when the server wants one.
import { onUnauthorized, setKey } from "./api.js";
import { catalogView } from "./catalog.js";
import { co2View } from "./co2.js";
import { note } from "./dom.js";
import { fitView } from "./fit.js";
import { formulateView } from "./formulate.js";
import { lleView } from "./lle.js";

const VIEWS = { formulate: formulateView, fit: fitView, lle: lleView, co2: co2View, catalog: catalogView };
const main = document.querySelector("main");
const dialog = document.querySelector("#key-dialog");
const opened = new Map();

const currentName = () => (Object.hasOwn(VIEWS, location.hash.slice(1)) ? location.hash.slice(1) : "formulate");

async function show() {
  const name = currentName();
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === `#${name}` ? "page" : null;
  }
  try {
    if (!opened.has(name)) opened.set(name, VIEWS[name]());
    const view = await opened.get(name);
    if (name !== currentName()) return;
    main.replaceChildren(view.element);
    view.enter?.();
  } catch (error) {
    opened.delete(name);
    main.replaceChildren(note(error.message, "error"));
  }
}

function askForKey(reason) {
  document.querySelector("#key-reason").textContent = `${reason} The key is kept until this tab closes.`;
  dialog.returnValue = "";
  if (!dialog.open) dialog.showModal();
}

dialog.addEventListener("close", () => {
  if (dialog.returnValue !== "use") return;
  setKey(document.querySelector("#key").value.trim());
  show();
});
document.querySelector("#key-button").addEventListener("click", () => askForKey(""));
onUnauthorized(() => askForKey("This server needs a valid key."));
addEventListener("hashchange", show);
show();
