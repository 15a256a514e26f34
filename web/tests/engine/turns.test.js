// The order in which downloads start.
import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate as settled, setTimeout as slept } from "node:timers/promises";
import { inTurn, review } from "../../engine/turns.js";

/** Asks for downloads that end only when they are told to. */
function ask(count, expectsPreview, signal = new AbortController().signal) {
  const [started, hurried, enders] = [[], [], []];
  const all = Array.from({ length: count }, (_, n) =>
    inTurn({ signal, expectsPreview, hurryHead: () => hurried.push(n) }, () => {
      started.push(n);
      return new Promise((end) => enders.push(end));
    }),
  );
  const endOne = () => (enders.shift()(), settled());
  async function endAll() {
    while (enders.length) await endOne();
    await Promise.all(all);
  }
  return { started, hurried, endOne, endAll };
}

test("the first file runs alone until it has come, and then all the others do", async () => {
  const { started, hurried, endOne, endAll } = ask(9, () => false);
  await settled();
  assert.deepEqual(started, [0]);
  await endOne();
  assert.deepEqual([started.length, hurried], [9, []]);
  await endAll();
});

test("a first file that hangs holds nothing up for long", async () => {
  const { started, endAll } = ask(3, () => false);
  await slept(200);
  assert.deepEqual(started, [0, 1, 2]);
  await endAll();
});

test("once previews are expected, those that wait ask for their heads, once each", async () => {
  let hasSeenOne = false;
  const { started, hurried, endOne, endAll } = ask(8, () => hasSeenOne);
  hasSeenOne = true;
  review();
  await settled();
  await endOne();
  assert.deepEqual([started.length, hurried], [6, [1, 2, 3, 4, 5, 6, 7]]);
  await endAll();
});

test("a cancelled download waits no longer", async () => {
  const cancelling = new AbortController();
  const { started, endAll } = ask(8, () => true, cancelling.signal);
  cancelling.abort();
  await settled();
  assert.equal(started.length, 8);
  await endAll();
});
