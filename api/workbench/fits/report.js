// A fit's report, which the server writes: to open, to print or to file.
import { download, h } from "../page/dom.js";
import { actions, button, stack } from "../page/parts.js";
import { problemBox } from "../page/problems.js";
import { call, urlOf } from "../server/calls.js";
import { currentKey } from "../server/key.js";
import { recordPath } from "../server/store.js";

const fetchAs = (job, accept) => call({ path: recordPath("fits", job.id), accept });

export function reportLink(job, text, attempt, kind = "link") {
  async function onclick(event) {
    // A link cannot carry the key, so the page fetches the report itself.
    if (!currentKey()) return;
    event.preventDefault();
    const tab = open();
    const succeeded = await attempt(async () => (tab.location = URL.createObjectURL(await fetchAs(job, "text/html"))));
    if (!succeeded) tab?.close();
  }
  return h(`a.${kind}`, { href: urlOf(recordPath("fits", job.id)), target: "_blank", onclick }, text);
}

async function printReport(job, withAppendix) {
  const srcdoc = await (await fetchAs(job, "text/html")).text();
  function onload() {
    frame.contentDocument.getElementById("appendix").open = withAppendix;
    frame.contentWindow.print();
  }
  const frame = h("iframe.report", { sandbox: "allow-same-origin allow-modals", title: "Report", srcdoc, onload });
  document.querySelector("iframe.report")?.remove();
  document.body.append(frame);
}

/** The buttons that print or download it, after any `first` one. */
export function reportCopies(job, first) {
  const { element, attempt } = problemBox();
  const save = (accept, ending) =>
    attempt(async () => download(await fetchAs(job, accept), `${job.name ?? "fit"}${ending}`));
  const buttons = actions(
    first?.(attempt),
    button("Print the report", () => attempt(() => printReport(job, false)), "quiet"),
    button("Print with appendix", () => attempt(() => printReport(job, true)), "quiet"),
    button("Download the report", () => save("text/html", ".html"), "quiet"),
    button("Residuals as CSV", () => save("text/csv", " residuals.csv"), "quiet"),
  );
  return stack(buttons, element);
}

export const reportActions = (job) =>
  reportCopies(job, (attempt) => reportLink(job, "Open the report", attempt, "quiet"));
