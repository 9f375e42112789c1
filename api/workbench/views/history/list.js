// A list of the server's records, in which each can be opened, renamed or deleted.
import { fill, h, refill } from "../../page/dom.js";
import { actions, button, buttonFor, card, hint, link, stack } from "../../page/parts.js";
import { problemBox } from "../../page/problems.js";
import { deleteRecord, listAll, readRecord } from "../../server/store.js";

const AT_FIRST = 12;
const RENEWED_EVERY_MS = 2000;

/** `kind` says which collection it is, and how its records are named, described, opened and renamed. */
export async function recordList(kind) {
  const { collection, nameOf = (record) => record.name } = kind;
  const listing = stack();
  const problems = problemBox();
  let records = await listAll(collection, kind.filters);
  let wanted = "";
  let shown = AT_FIRST;

  function change(task) {
    return problems.attempt(async () => {
      await task();
      records = await listAll(collection, kind.filters);
      draw();
    });
  }

  function remove(record) {
    if (!confirm(`Delete “${nameOf(record)}” for everyone who uses this server?`)) return;
    change(async () => {
      await deleteRecord(collection, record);
      kind.onDeleted?.(record);
    });
  }

  function askForName(record, item) {
    const input = h("input", { value: record.name ?? "", required: true, ariaLabel: "New name" });
    function onsubmit(event) {
      event.preventDefault();
      change(() => kind.rename(record, input.value.trim()));
    }
    fill(
      item,
      h(
        "form.actions",
        { onsubmit },
        h("div.field.wide", input),
        h("button.primary", "Rename"),
        button("Cancel", draw, "link"),
      ),
    );
    input.select();
  }

  function contentOf(record, item) {
    const name = nameOf(record);
    const address = kind.addressOf(record);
    return [
      kind.leading?.(record),
      h(
        "div",
        address ? link(name, address, "title") : h("b", name),
        kind.outcome && h("div", kind.outcome(record)),
        hint(kind.about(record)),
        actions(
          kind.extras?.(record, problems.attempt),
          buttonFor(name, "Rename", () => askForName(record, item)),
          buttonFor(name, "Delete", () => remove(record)),
        ),
      ),
    ];
  }

  function entry(record) {
    const item = h("li");
    fill(item, contentOf(record, item));
    if (kind.isChanging?.(record)) setTimeout(() => renew(record, item), RENEWED_EVERY_MS);
    return item;
  }

  /** For as long as its item is on the page, and is not being renamed. */
  async function renew(record, item) {
    if (!item.isConnected) return;
    Object.assign(record, await readRecord(collection, record.id).catch(() => null));
    if (item.querySelector("form")) return;
    refill(item, contentOf(record, item));
    if (kind.isChanging(record)) setTimeout(() => renew(record, item), RENEWED_EVERY_MS);
  }

  function showAll() {
    shown = Infinity;
    draw();
  }

  function draw() {
    const matches = records.filter((record) =>
      [nameOf(record), ...(record.other_names ?? [])].some((name) => name.toLowerCase().includes(wanted)),
    );
    fill(
      listing,
      matches.length
        ? h("ul.records", matches.slice(0, shown).map(entry))
        : hint(wanted ? "Nothing matches." : "None yet."),
      matches.length > shown && actions(button(`Show all ${matches.length}`, showAll, "link")),
    );
  }

  function filter(text) {
    wanted = text.trim().toLowerCase();
    draw();
  }

  return { element: card(kind.title, listing, problems.element), filter, attempt: problems.attempt };
}
