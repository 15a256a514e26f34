// Decides when each download starts.

// Files that share a line all come late. So the first gets a head start, which gives the workers
// something to decode while the others come. It ends when that file has come, or after this long.
const HEAD_START_MILLISECONDS = 150;
// Over HTTP/1.1 a browser opens six connections to a host, and one must stay free for previews.
const MAX_BESIDE_PREVIEWS = 5;

/**
 * @typedef {object} Download
 * @property {AbortSignal} signal
 * @property {() => boolean} expectsPreview
 * @property {() => void} hurryHead Asks for the start of the file alone, while the rest must wait.
 */

/** @type {Set<Download & {start: () => void, isHurried?: boolean}>} */
const waiting = new Set();
let running = 0;
/** @type {ReturnType<typeof setTimeout> | undefined} */
let headStart;

/** Starts the downloads that need wait no longer, and hurries the previews of the others. */
export function review() {
  for (const each of waiting) {
    const usual = each.expectsPreview() ? MAX_BESIDE_PREVIEWS : Infinity;
    if (each.signal.aborted || running < (headStart ? 1 : usual)) {
      waiting.delete(each);
      running++;
      each.start();
    } else if (each.expectsPreview() && !each.isHurried) {
      each.isHurried = true;
      each.hurryHead();
    }
  }
}

function endHeadStart() {
  clearTimeout(headStart);
  headStart = undefined;
  review();
}

/**
 * Runs `fetchAll` when the download's turn has come.
 * @template T
 * @param {Download} download @param {() => Promise<T>} fetchAll
 */
export async function inTurn(download, fetchAll) {
  if (!running) headStart = setTimeout(endHeadStart, HEAD_START_MILLISECONDS);
  download.signal.addEventListener("abort", review);
  await new Promise((resolve) => {
    waiting.add({ ...download, start: () => resolve(undefined) });
    review();
  });
  try {
    return await fetchAll();
  } finally {
    running--;
    endHeadStart();
  }
}
