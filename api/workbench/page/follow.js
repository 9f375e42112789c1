// Keeping results in step with their inputs, so that an old picture never passes for a current one.

/** `status` is current, updating or outdated. The style sheet fades the last two. */
export function markAs(status, ...elements) {
  for (const element of elements) {
    element.dataset.status = status;
    element.ariaBusy = String(status === "updating");
    element.inert = status === "outdated";
  }
}

/**
 * Returns `refresh`, to call after every change. It runs `update`, which says whether it succeeded.
 * Only one update runs at a time, so replies cannot overtake each other. Changes made meanwhile get one more run.
 */
export function follow(results, update) {
  let running = null;
  let isBehind = false;

  async function catchUp() {
    let succeeded = false;
    try {
      while (isBehind) {
        isBehind = false;
        succeeded = await update();
      }
    } finally {
      running = null;
      markAs(succeeded ? "current" : "outdated", ...results);
    }
  }

  return function refresh() {
    isBehind = true;
    markAs("updating", ...results);
    running ??= catchUp();
    return running;
  };
}
