// What the browser tests share: a gateway, a browser, and patience.

import assert from "node:assert/strict";
import { execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import axe from "axe-core";
import { chromium } from "playwright-core";
import puppeteer from "puppeteer-core";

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
function chromiumOptions(mapped) {
  const rules = `${mapped}MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE *.localhost, EXCLUDE 127.0.0.1`;
  const executablePath = process.env.CHROMIUM ?? execSync("command -v chromium").toString().trim();
  return { executablePath, args: ["--disable-background-networking", `--host-resolver-rules=${rules}`] };
}

export function startBrowser(mapped = "", furtherArguments = []) {
  const { executablePath, args } = chromiumOptions(mapped);
  return chromium.launch({ executablePath, args: [...args, ...furtherArguments] });
}

/** For tests that run in Firefox too. Playwright leaves the sandbox off as well, since it does not start under root. */
export function startChromiumByPuppeteer() {
  const { executablePath, args } = chromiumOptions("");
  return puppeteer.launch({ executablePath, args: [...args, "--no-sandbox", "--lang=en"] });
}

/** Whatever is not on loopback goes to a proxy on a closed port of this machine, and no name is looked up. */
export function startFirefox() {
  const extraPrefsFirefox = {
    "network.proxy.type": 1,
    "network.proxy.http": "127.0.0.1",
    "network.proxy.http_port": 9,
    "network.proxy.ssl": "127.0.0.1",
    "network.proxy.ssl_port": 9,
    "network.proxy.failover_direct": false,
    "network.proxy.allow_bypass": false,
    "network.dns.forceResolve": "127.0.0.1",
    "intl.accept_languages": "en",
  };
  const executablePath = process.env.FIREFOX ?? execSync("command -v firefox-esr").toString().trim();
  return puppeteer.launch({ browser: "firefox", executablePath, extraPrefsFirefox });
}

export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

/** A page in a fresh profile. What it asks of other hosts, and what it reports as errors, is collected. */
export async function openPage(t, browser, url, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
  t.after(() => context.close());
  const page = await context.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
  page.on("request", (request) => new URL(request.url()).origin === new URL(url).origin || faults.push(request.url()));
  await page.goto(url);
  return { page, faults };
}

/** Whether nearly all of an element can be seen without scrolling the window or a list. */
export function isInView(locator) {
  const observe = (element) => new Promise((resolve) => new IntersectionObserver(([seen]) => resolve(seen.intersectionRatio > 0.95)).observe(element));
  return locator.evaluate(observe);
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
