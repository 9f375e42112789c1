// Shows the view that the address names. A view is a function from the address's parameters to an element.
import { readAddress } from "./memory/address.js";
import { forgetDraft } from "./memory/drafts.js";
import { fill, h } from "./page/dom.js";
import { select } from "./page/form.js";
import { button, copyButton, note } from "./page/parts.js";
import { watchForKey } from "./server/key.js";
import { campaignView } from "./views/campaign/view.js";
import { catalogView } from "./views/catalog/view.js";
import { co2View } from "./views/co2.js";
import { historyView } from "./views/history/view.js";
import { predictView } from "./views/predict.js";
import { scanView } from "./views/scan/view.js";
import { tieLinesView } from "./views/tie-lines/view.js";
import { whatIfView } from "./views/what-if/view.js";
import { plain } from "./words/plain.js";
import { chooseUnit, chosenUnit } from "./words/salinity.js";
import { SALINITY_UNITS } from "./words/tables.js";

const VIEWS = {
  scan: scanView,
  "what-if": whatIfView,
  campaign: campaignView,
  "tie-lines": tieLinesView,
  predict: predictView,
  co2: co2View,
  history: historyView,
  catalog: catalogView,
};
const main = document.querySelector("main");
let visits = 0;

async function show() {
  const visit = ++visits;
  const { view, parameters } = readAddress();
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === `#${view}` ? "page" : null;
    if (link.ariaCurrent) document.title = `${link.textContent} · Winsor`;
  }
  fill(main, h("progress", { ariaLabel: "Opening" }));
  const element = await open(view, parameters);
  if (visit === visits) fill(main, element);
}

async function open(view, parameters) {
  try {
    if (!Object.hasOwn(VIEWS, view)) return note("The workbench has no such page. Choose one above.", "error");
    return await VIEWS[view](parameters());
  } catch (error) {
    return h(
      "div.stack",
      note(plain(error.message), "error"),
      h(
        "div.actions",
        button("Try again", show),
        button("Start this page afresh", () => startAfresh(view), "quiet"),
      ),
    );
  }
}

function startAfresh(view) {
  forgetDraft(view);
  history.replaceState(null, "", `#${view}`);
  show();
}

const choices = Object.entries(SALINITY_UNITS).map(([unit, label]) => [unit, `Salinity in ${label}`]);
const units = select([["", "Salinity as recorded"], ...choices], chosenUnit(), (unit) => {
  chooseUnit(unit);
  show();
});
units.ariaLabel = "Salinity unit";
fill(
  document.querySelector("#tools"),
  units,
  copyButton("Copy link", () => location.href),
);
watchForKey(show);
addEventListener("hashchange", show);
// What is being typed has not yet been reported as a change, and would be lost.
addEventListener("pagehide", () => {
  if (document.activeElement.matches("[data-field]")) document.activeElement.dispatchEvent(new Event("change"));
});
show();
