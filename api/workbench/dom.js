// Small builders. Text is always set as text, never as markup.
import { asCurl } from "./api.js";

export function h(tag, properties = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = Object.assign(document.createElement(name), properties);
  element.classList.add(...classes);
  return fill(element, ...children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child !== false && child != null));
  return element;
}

export const card = (title, ...children) => h("section.card", {}, h("h2", {}, title), children);
export const note = (text, kind = "warning") => h(`p.note.${kind}`, { role: kind === "error" ? "alert" : "status" }, text);
export const warnings = (list) => list.map((warning) => note(warning.message));
export const button = (text, onclick, kind = "primary") => h(`button.${kind}`, { type: "button", onclick }, text);
export const words = (name) => name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");

export function number(value, digits = 3) {
  if (value == null) return "–";
  if (value !== 0 && Math.abs(value) < 1e-4) return value.toExponential(digits - 1);
  return String(Number(value.toPrecision(digits)));
}

export function table(headings, rows) {
  const head = h("tr", {}, headings.map((heading) => h("th", { scope: "col" }, heading)));
  const body = rows.map((row) => h("tr", {}, row.map((cell) => h("td", {}, cell))));
  return h("div.scroll", {}, h("table", {}, h("thead", {}, head), h("tbody", {}, body)));
}

export function figures(entries) {
  const pairs = Object.entries(entries).map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value)));
  return h("dl.figures", {}, pairs);
}

export function picture(description) {
  const image = h("img", { alt: description, hidden: true });
  return {
    element: h("figure.result", {}, image),
    show(blob) {
      URL.revokeObjectURL(image.src);
      image.hidden = !blob;
      if (blob) image.src = URL.createObjectURL(blob);
    },
  };
}

export function curlPanel() {
  const text = h("pre", { tabIndex: 0 });
  return {
    element: h("details.curl", {}, h("summary", {}, "Show as curl"), text),
    show: (...requests) => (text.textContent = requests.map(asCurl).join("\n\n")),
  };
}

export function download(blob, name) {
  const link = h("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10_000);
}
