// The main paths in Firefox. Playwright drives only its own build of that, so these use Puppeteer.

import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";

import { serveLibrary } from "./library.js";
import { startFirefox } from "./rig.js";

const folder = mkdtempSync(join(tmpdir(), "metsgate-"));
let browser, library;

before(async () => {
  library = await serveLibrary(folder);
  browser = await startFirefox();
});

after(async () => {
  await browser?.close();
  await library?.stop();
  rmSync(folder, { recursive: true });
});

async function open(t, route, viewport = { width: 1440, height: 900 }) {
  const context = await browser.createBrowserContext();
  const page = await context.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  t.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await page.setViewport(viewport);
  await page.goto(library.url + route);
  return page;
}

const showsScan = (page, number) => page.waitForSelector(`.zoomable img[src$="pages/${number}/default.jpg"]`);
const valueOf = (page, selector) => page.$eval(selector, (field) => field.value);
const textsOf = (page, selector) => page.$$eval(selector, (all) => all.map((element) => element.innerText));
const follow = (page, action) => Promise.all([page.waitForNavigation(), action()]);

async function type(page, selector, words) {
  await page.focus(selector);
  await page.keyboard.type(words);
  await page.keyboard.press("Enter");
}

test("the home page leads by a search in the text to the page with the hit boxed", async (t) => {
  const page = await open(t, "/");
  await follow(page, () => type(page, "[name=q]", "Hochwasser title:Chronik"));
  await follow(page, () => page.click("a.primary[href*='in=text']"));
  await follow(page, () => page.click(".excerpt a"));
  await showsScan(page, 40);
  assert.deepEqual(await textsOf(page, ".transcript mark"), ["Hochwasser"]);
  assert.ok(await page.$eval(".boxes rect", (box) => box.getBoundingClientRect().width > 50));
});

test("a filter's form agrees with the list after going Back", async (t) => {
  const page = await open(t, "/?q=");
  await follow(page, () => type(page, "[name=from]", "1899"));
  assert.deepEqual(await textsOf(page, ".works h2"), ["Talbote"]);
  await page.evaluate(() => history.back());
  await page.waitForFunction(() => document.querySelectorAll(".works h2").length === 3 && document.querySelector("[name=from]").value === "");
});

test("the reader keeps its place, zoom and rotation through turns, Back and another language", async (t) => {
  const page = await open(t, "/works/chronik/read?page=5");
  await showsScan(page, 5);
  for (const key of "++r") await page.keyboard.press(key);
  await type(page, "#label", "12");
  await showsScan(page, 15);
  await page.keyboard.press("ArrowRight");
  await showsScan(page, 16);
  await page.evaluate(() => history.back());
  await showsScan(page, 15);
  assert.equal(await valueOf(page, "#label"), "12");
  await page.click(".language");
  await page.waitForSelector("html[lang=de] .zoomed");
  assert.match(await page.evaluate(() => location.search), /^\?page=15&zoom=2\.25&at=.*&rotate=90$/);
  assert.ok(await page.$eval(".sheet", (sheet) => sheet.getBoundingClientRect().width > sheet.getBoundingClientRect().height));
  await page.click("#saving summary");
  assert.match((await textsOf(page, ".citation"))[0], /S\. 12\./);
});

test("in a narrow window a chapter opens in view, and nothing scrolls sideways", async (t) => {
  const page = await open(t, "/works/chronik/read", { width: 390, height: 844 });
  await showsScan(page, 1);
  await page.click("#heading-5");
  await showsScan(page, 9);
  assert.ok(await page.$eval(".sheet", (sheet) => sheet.getBoundingClientRect().top >= 0 && sheet.getBoundingClientRect().bottom <= innerHeight));
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
});
