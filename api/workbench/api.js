// Calls to the public API. A request is { method, path, json, file, accept, headers }.
let unauthorized = () => {};

export const onUnauthorized = (handler) => (unauthorized = handler);
export const setKey = (key) => sessionStorage.setItem("winsor-key", key);
const key = () => sessionStorage.getItem("winsor-key");
const address = (path) => new URL(`v1/${path}`, document.baseURI).href;
const methodOf = (request) => request.method ?? (request.json || request.file ? "POST" : "GET");

export class Problem extends Error {
  constructor(detail, errors = []) {
    super(detail);
    this.errors = errors;
  }
}

export async function call(request) {
  const headers = { Accept: request.accept ?? "application/json", ...request.headers };
  if (request.json) headers["Content-Type"] = "application/json";
  if (key()) headers["X-API-Key"] = key();
  const body = request.file ?? (request.json && JSON.stringify(request.json));
  const response = await fetch(address(request.path), { method: methodOf(request), headers, body }).catch(() => {
    throw new Problem("The server does not answer.");
  });
  if (response.status === 401) unauthorized();
  if (!response.ok) {
    const problem = await response.json().catch(() => ({ detail: `The server answered ${response.status}.` }));
    throw new Problem(problem.detail, problem.errors);
  }
  if (response.status === 204) return null;
  return request.accept ? response.blob() : response.json();
}

export const plot = (request) => call({ ...request, accept: "image/svg+xml" });

export async function listAll(collection) {
  const items = [];
  for (;;) {
    const page = await call({ path: `${collection}?limit=500&offset=${items.length}` });
    items.push(...page.items);
    if (!page.items.length || items.length >= page.total) return items;
  }
}

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

// The key is shown as a variable, so that a copied command does not carry it.
export function asCurl(request) {
  const parts = [`curl -X ${methodOf(request)} ${quoted(address(request.path))}`];
  if (key()) parts.push('-H "X-API-Key: $WINSOR_API_KEY"');
  for (const [name, value] of Object.entries(request.headers ?? {})) parts.push(`-H ${quoted(`${name}: ${value}`)}`);
  if (request.json) parts.push("-H 'Content-Type: application/json'", `-d ${quoted(JSON.stringify(request.json))}`);
  if (request.file) parts.push(`--data-binary ${quoted(`@${request.file.name}`)}`);
  return parts.join(" \\\n  ");
}

// While a task runs, further calls collapse into one more run with the newest input.
export function latest(task) {
  let running = null;
  let again = false;
  return () => {
    again = true;
    running ??= (async () => {
      try {
        while (again) {
          again = false;
          await task();
        }
      } finally {
        running = null;
      }
    })();
    return running;
  };
}
