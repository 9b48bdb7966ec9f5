// For `benches/run reading`: prints how long a reader on a slow link waits for each book at the addresses that are given.

import { setTimeout as sleep } from "node:timers/promises";

import { startBrowser } from "./rig.js";

const SLOW_LINK = { offline: false, latency: 50, downloadThroughput: 10e6 / 8, uploadThroughput: 10e6 / 8 };
const READING_MS = 1500;
const TURNS = 5;

/** Runs in the page. It notes the time of each key, and of the first frame after a page's image has been decoded. */
function noteTimes() {
  const times = (window.times = { keys: [], shown: [] });
  addEventListener("keydown", (event) => times.keys.push(event.timeStamp), true);
  const noteIfShown = (changes) => {
    if (changes.some(({ target }) => target.dataset.state === "ready")) {
      requestAnimationFrame(() => times.shown.push(performance.now()));
    }
  };
  new MutationObserver(noteIfShown).observe(document, { subtree: true, attributeFilter: ["data-state"] });
}

async function read(browser, address) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 800 } });
  const page = await context.newPage();
  const devtools = await context.newCDPSession(page);
  await devtools.send("Network.enable");
  await devtools.send("Network.emulateNetworkConditions", SLOW_LINK);
  await page.addInitScript(noteTimes);
  await page.goto(address, { waitUntil: "commit" });
  for (let turn = 0; turn <= TURNS; turn++) {
    if (turn > 0) await page.keyboard.press("ArrowRight");
    await sleep(READING_MS);
    while ((await page.evaluate(() => window.times.shown.length)) <= turn) await sleep(100);
  }
  const { keys, shown } = await page.evaluate(() => window.times);
  await context.close();
  return { first: shown[0], turns: keys.map((pressed, turn) => shown[turn + 1] - pressed) };
}

const browser = await startBrowser();
const waits = [];
for (const address of process.argv.slice(2)) waits.push(await read(browser, address));
await browser.close();
console.log(JSON.stringify(waits));
