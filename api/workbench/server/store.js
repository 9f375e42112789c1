// The server's collections: chemicals, formulations, datasets and fits.
import { call, get, post } from "./calls.js";

const CONFLICT = 409;
const MOST_NAMESAKES = 200;

export async function listAll(collection, filters = {}) {
  const items = [];
  for (;;) {
    const page = await get(`${collection}?${new URLSearchParams({ ...filters, limit: 500, offset: items.length })}`);
    items.push(...page.items);
    if (!page.items.length || items.length >= page.total) return items;
  }
}

export const recordPath = (collection, id) => `${collection}/${encodeURIComponent(id)}`;
export const readRecord = (collection, id) => get(recordPath(collection, id));

/** It is refused if someone else has changed the record since its `version` was read. */
export const updateRecord = (collection, record) =>
  call({ path: recordPath(collection, record.id), method: "PUT", json: record });

export const ifMatch = ({ id, version }) => (version ? { "If-Match": `"${id}.${version}"` } : {});

export const deleteRecord = (collection, record) =>
  call({ path: recordPath(collection, record.id), method: "DELETE", headers: ifMatch(record) });

/**
 * Stores a dataset as `name`, or as "name (2)" and so on if other data has that name. The same data is stored once.
 * With a `sheet`, which is the file and query that gave the data, the server also keeps how it was read.
 */
export async function storeDataset(name, data, sheet) {
  for (let number = 1; ; number++) {
    const numbered = name.slice(0, 100) + (number > 1 ? ` (${number})` : "");
    try {
      if (!sheet) return await post("datasets", { name: numbered, data });
      const query = new URLSearchParams({ ...sheet.query, name: numbered, file_name: sheet.file.name });
      return (await call({ path: `datasets/import?${query}`, file: sheet.file })).dataset;
    } catch (error) {
      if (error.status !== CONFLICT || number > MOST_NAMESAKES) throw error;
      const namesake = await readRecord("datasets", numbered).catch(() => null);
      if (JSON.stringify(namesake?.data) === JSON.stringify(data)) return namesake;
    }
  }
}
