// What the browser tests share: a gateway, a browser, and patience.

import assert from "node:assert/strict";
import { execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import axe from "axe-core";
import { chromium } from "playwright-core";

export const root = join(import.meta.dirname, "../..");
const binary = join(root, "target/debug/metsgate");

export async function until(holds) {
  for (let tries = 0; !(await holds()); tries++) {
    assert.ok(tries < 600, `this never held: ${holds}`);
    await sleep(100);
  }
}

export async function startGateway(cwd, settings) {
  const env = { METSGATE_SERVER__LISTEN: "127.0.0.1:0", METSGATE_SERVER__ADMIN_LISTEN: "127.0.0.1:0", ...settings };
  const child = spawn(binary, ["serve"], { env, cwd, stdio: ["ignore", "pipe", "ignore"] });
  let printed = "";
  child.stdout.on("data", (text) => (printed += text));
  await until(() => /Staff page .*\n/.test(printed));
  const staff = printed.match(/Staff page +(http:\/\/[\d.:]+)/)[1];
  const url = settings.METSGATE_SERVER__LISTEN ? `http://${settings.METSGATE_SERVER__LISTEN}` : printed.match(/http:\/\/[\d.:]+/)[0];
  await until(async () => (await fetch(`${url}/readyz`)).ok);
  const run = (command) => execSync(`"${binary}" ${command}`, { env: { METSGATE_SERVER__BASE_URL: url, ...env }, cwd, stdio: "pipe" });
  return { url, staff, run, stop: () => child.kill("SIGKILL") && once(child, "exit") };
}

/** No name resolves but localhost and those in `mapped`, so no page and no library can reach beyond this machine. */
export function startBrowser(mapped = "") {
  const rules = `${mapped}MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE *.localhost, EXCLUDE 127.0.0.1`;
  const executablePath = process.env.CHROMIUM ?? execSync("command -v chromium").toString().trim();
  return chromium.launch({ executablePath, args: ["--disable-background-networking", `--host-resolver-rules=${rules}`] });
}

/** Fails if axe-core finds anything on the page as it is now, or if that scrolls sideways. */
export async function checkAccessibility(page, name) {
  const { width } = page.viewportSize();
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${width}.png`), fullPage: true });
  await page.locator("details").evaluateAll((all) => all.forEach((details) => (details.open = true)));
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run(document, { iframes: false }));
  assert.deepEqual(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`), [], `${name} at ${width}`);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${name} at ${width} scrolls sideways`);
}
