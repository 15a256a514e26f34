// node screenshot.js PAGE.html OUT.png [CHECKBOX...]: the viewer's pictures for the README.
import { pathToFileURL } from "node:url";
import { launchChromium } from "./chromium.js";

const [address, path, ...boxes] = process.argv.slice(2);
const browser = await launchChromium();
const page = await browser.newPage({ viewport: { width: 640, height: 360 } });
await page.goto(`${pathToFileURL(address)}`);
await page.waitForSelector("canvas[aria-busy=false]");
for (const box of boxes) await page.check(`#${box}`);
await page.evaluate(
  () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
);
await page.waitForSelector("canvas[aria-busy=false]");
await page.screenshot({ path, style: "form { display: none }" });
await browser.close();
