export const PHONE = { viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true };

/** Puts fingers down at the first of these lists of places, and moves them through the others. */
export async function touch(page, path, ending = "touchEnd") {
  const session = await page.context().newCDPSession(page);
  for (const [n, places] of path.entries()) {
    const touchPoints = places.map(([x, y], id) => ({ x, y, id }));
    await session.send("Input.dispatchTouchEvent", {
      type: n ? "touchMove" : "touchStart",
      touchPoints,
    });
    await page.evaluate(() => new Promise(requestAnimationFrame));
  }
  await session.send("Input.dispatchTouchEvent", { type: ending, touchPoints: [] });
}
