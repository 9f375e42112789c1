// How one state differs from another, so that a link can name a starting point and carry only what was changed.
// Changes have the state's own shape. Null takes a value away, and a list that keeps its length is changed by index.
const isRecord = (value) => value?.constructor === Object;
const isAlike = (one, other) =>
  (isRecord(one) && isRecord(other)) || (Array.isArray(one) && Array.isArray(other) && one.length === other.length);

/** Undefined if there are none. */
export function changesFrom(start, state) {
  if (JSON.stringify(start ?? null) === JSON.stringify(state ?? null)) return undefined;
  if (!isAlike(start, state)) return state ?? null;
  const changes = Object.keys({ ...start, ...state })
    .map((key) => [key, changesFrom(start[key], state[key])])
    .filter(([, change]) => change !== undefined);
  return changes.length ? Object.fromEntries(changes) : undefined;
}

/** A copy of `start`, with the changes made. */
export function withChanges(start, changes) {
  if (changes === undefined) return structuredClone(start);
  if (isRecord(changes) && Array.isArray(start)) return start.map((each, k) => withChanges(each, changes[k]));
  if (!isRecord(changes) || !isRecord(start)) return changes;
  const kept = Object.keys({ ...start, ...changes }).filter((key) => changes[key] !== null);
  return Object.fromEntries(kept.map((key) => [key, withChanges(start[key], changes[key])]));
}
