// The catalog: browse, edit, import and export the chemicals and oils that formulations can name.
import { keepAddress } from "../../memory/address.js";
import { loadDraft, saveDraft } from "../../memory/drafts.js";
import { download, fill, h } from "../../page/dom.js";
import { follow } from "../../page/follow.js";
import { bindForm, labelled, select } from "../../page/form.js";
import { actions, button, card, disclosure, hint, note, stack, table } from "../../page/parts.js";
import { problemBox } from "../../page/problems.js";
import { call } from "../../server/calls.js";
import { listAll } from "../../server/store.js";
import { sheetReader } from "../../sheets/reader.js";
import { formatNumber } from "../../words/numbers.js";
import { heading } from "../../words/terms.js";
import { entryEditor } from "./editor.js";
import { KINDS } from "./kinds.js";

const LISTED_PROPERTIES = 4;

export async function catalogView({ kind }) {
  let draft = loadDraft("catalog") ?? { kind: "surfactants" };
  if (Object.hasOwn(KINDS, kind ?? "") && kind !== draft.kind) draft = { kind };
  const listing = stack();
  const importing = stack();
  const problems = problemBox();
  const search = h("input", { type: "search", oninput: draw });
  let entries = await listAll(draft.kind);

  const reload = follow([listing], () =>
    problems.attempt(async () => {
      entries = await listAll(draft.kind);
      draw();
    }),
  );
  const editor = entryEditor(draft, keep, reload);

  function keep() {
    saveDraft("catalog", draft);
    keepAddress("catalog", { kind: draft.kind });
  }

  function draw() {
    const wanted = search.value.trim().toLowerCase();
    const properties = KINDS[draft.kind].properties.slice(0, LISTED_PROPERTIES);
    const matches = entries.filter(({ name, aliases }) =>
      [name, ...aliases].some((each) => each.toLowerCase().includes(wanted)),
    );
    const rows = matches.map((entry) => [
      button(entry.name, () => editor.open(entry), "link"),
      ...properties.map((name) => formatNumber(entry[name], 5)),
    ]);
    const found = table(KINDS[draft.kind].title, ["Name", ...properties.map((name) => heading(name))], rows);
    found.classList.add("tall");
    fill(listing, matches.length ? found : hint("Nothing matches."));
  }

  function chooseKind(chosen) {
    draft.kind = chosen;
    editor.open(undefined);
    fill(importing, importer(chosen, reload));
    reload();
  }

  const exportCsv = () =>
    problems.attempt(async () => download(await call({ path: draft.kind, accept: "text/csv" }), `${draft.kind}.csv`));
  const kinds = select(
    Object.entries(KINDS).map(([name, { title }]) => [name, title]),
    draft.kind,
    chooseKind,
  );
  draw();
  keep();
  fill(importing, importer(draft.kind, reload));
  return h(
    "div.columns.wide-first",
    stack(
      card(
        "Catalog",
        actions(
          labelled({ label: "Kind" }, kinds),
          labelled({ label: "Search" }, search),
          button("New", () => editor.open({}), "quiet"),
          button("Export CSV", exportCsv, "quiet"),
        ),
        problems.element,
        listing,
      ),
      h("section.card", disclosure("Import a sheet", importing)),
    ),
    editor.element,
  );
}

/** The server takes all of a sheet's rows as soon as it has no question left, or none of them. */
function importer(collection, onImported) {
  const options = {};
  const outcome = stack();
  const reader = sheetReader({
    kind: {
      path: `${collection}/import`,
      query: () => options,
      fields: ["name", "aliases", "family", ...KINDS[collection].properties, "notes"],
      options: (form) => form.tick("keep_hidden"),
    },
    prompt: `Drop a table of ${KINDS[collection].title.toLowerCase()}`,
    waitsForButton: true,
    memory: {},
    async onRead(sheet) {
      const isImported = sheet && !sheet.reply.report.questions.some(({ blocking }) => blocking);
      if (isImported) await onImported();
      const { created, updated, unchanged } = sheet?.reply ?? {};
      fill(outcome, isImported && note(`${created} added, ${updated} changed, ${unchanged} unchanged.`, "done"));
    },
  });
  const overwrite = bindForm(options, () => options.overwrite && reader.read()).tick("overwrite");
  return [reader.element, overwrite, outcome];
}
