// Takes the README's pictures: node screenshot.js PAGE.html OUT.png READY [KEY...]
// READY is the selector that the page matches when it is done. Each KEY is then pressed.
import path from "node:path";
import { launchChromium } from "./chromium.js";
import { startServer } from "./server.js";

const [file, output, ready, ...keys] = process.argv.slice(2);
const { address, stop } = await startServer({ made: path.dirname(file) });
const browser = await launchChromium();
const page = await browser.newPage({ viewport: { width: 960, height: 540 } });
await page.goto(`${address}/made/${path.basename(file)}`);
await page.waitForSelector(ready, { state: "attached", timeout: 120000 });
for (const key of keys) await page.keyboard.press(key);
await page.evaluate(
  () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
);
await page.screenshot({ path: output, timeout: 120000 });
await browser.close();
stop();
