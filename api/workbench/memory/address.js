// The address says what is on the page, so that a link or a reload brings it back: #view?changes=packed&name=value.
// It names what the view started from, and `changes` has the rest. Only what started from nothing has a whole `state`.
const FORMER_NAMES = new Map([
  ["", "scan"],
  ["fit", "scan"],
  ["formulate", "what-if"],
  ["lle", "tie-lines"],
]);

export const damagedLink = () => new Error("This link is damaged. It may have been cut short when it was copied.");

function pack(state) {
  const bytes = new TextEncoder().encode(JSON.stringify(state));
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function unpack(packed) {
  try {
    const binary = atob(packed.replaceAll("-", "+").replaceAll("_", "/"));
    return JSON.parse(new TextDecoder().decode(Uint8Array.from(binary, (character) => character.charCodeAt(0))));
  } catch {
    throw damagedLink();
  }
}

export function readAddress() {
  const [name, query] = location.hash.slice(1).split("?");
  function parameters() {
    const { state, changes, ...others } = Object.fromEntries(new URLSearchParams(query));
    return { ...others, state: state && unpack(state), changes: changes === undefined ? undefined : unpack(changes) };
  }
  return { view: FORMER_NAMES.get(name) ?? name, parameters };
}

/** The changes come first, so that a link which was cut short cannot pass for one without them. */
export function addressOf(view, { state, changes, ...others } = {}) {
  const all = { changes: changes && pack(changes), ...others, state: state && pack(state) };
  const given = Object.entries(all).filter(([, value]) => value);
  return given.length ? `#${view}?${new URLSearchParams(given)}` : `#${view}`;
}

export function goTo(view, parameters) {
  const address = addressOf(view, parameters);
  if (address === location.hash) dispatchEvent(new HashChangeEvent("hashchange"));
  else location.hash = address;
  scrollTo(0, 0);
}

/** Brings the address up to date, unless the user has left that view. */
export function keepAddress(view, parameters) {
  if (readAddress().view !== view) return;
  try {
    history.replaceState(null, "", addressOf(view, parameters));
  } catch {
    // Safari refuses after many changes in a row. The next one gets through.
  }
}
