// node screenshot.js PAGE.html OUT.jpg: the viewer's picture for the README.
import { pathToFileURL } from "node:url";
import { launchChromium } from "./chromium.js";

const browser = await launchChromium();
const page = await browser.newPage({ viewport: { width: 1000, height: 340 } });
await page.goto(`${pathToFileURL(process.argv[2])}`);
await page.waitForSelector("canvas[aria-busy=false]");
await page.screenshot({ path: process.argv[3], quality: 85 });
await browser.close();
