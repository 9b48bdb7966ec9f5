// A scholar works in a long book: on a desktop, on a phone, and without JavaScript.

import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";

import { CLOSED_SCAN, MISSING_SCAN, serveLibrary } from "./library.js";
import { PHONE, checkAccessibility, isInView, openPage, startBrowser, until } from "./rig.js";

const folder = mkdtempSync(join(tmpdir(), "metsgate-"));
let browser, library;

before(async () => {
  library = await serveLibrary(folder);
  browser = await startBrowser();
});

after(async () => {
  await browser?.close();
  await library?.stop();
  rmSync(folder, { recursive: true });
});

async function read(t, query, options) {
  const { page, faults } = await openPage(t, browser, `${library.url}/works/chronik/read?${query}`, options);
  t.after(() => assert.deepEqual(faults, []));
  return page;
}

const pageBox = (page) => page.locator("#label");
const showsScan = (page, number) => page.locator(`.zoomable img[src$="pages/${number}/default.jpg"]`).waitFor();
const sheetWidth = async (page) => Math.round((await page.locator(".sheet").boundingBox()).width);

async function type(field, words) {
  await field.fill(words);
  await field.press("Enter");
}

test("the page box takes the printed number, and the scan's stands beside it", async (t) => {
  const page = await read(t, "page=1");
  assert.equal(await pageBox(page).inputValue(), "[1]");
  await type(pageBox(page), "12");
  await showsScan(page, 15);
  assert.equal(await pageBox(page).inputValue(), "12");
  assert.equal(await page.locator("#position").innerText(), "Scan 15 of 60");
  await page.keyboard.press("ArrowRight");
  await showsScan(page, 16);

  await type(pageBox(page), "999");
  await page.getByText("No page is printed as “999”").waitFor();
  assert.equal(await pageBox(page).inputValue(), "13");
});

test("the open page has a citation with its editor, and a link that leads back to it", async (t) => {
  const page = await read(t, "page=14&q=Nebel");
  await showsScan(page, 14);
  await page.keyboard.press("ArrowRight");
  await showsScan(page, 15);
  await page.getByText("Cite and save").click();
  const citation = page.locator(".citation");
  assert.match(await citation.innerText(), /^Beispiel, Berta \(ed\.\): Chronik des Tals\. Bachverlag, 1885–1890\. p\. 12\. /);
  assert.equal(await citation.getByRole("link").getAttribute("href"), `${library.url}/works/chronik/read?page=15`);
  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "BibTeX" }).click();
  assert.equal((await download).suggestedFilename(), "chronik-15.bib");

  await page.goto(`${library.url}/works/chronik`);
  assert.match(await page.locator(".citation").innerText(), /^Beispiel, Berta \(ed\.\): /);
  assert.match(await (await fetch(`${library.url}/works/bote-1899/cite.bib`)).text(), /date = \{1899-05-06\}/);
});

test("switching the language keeps the place, the query, the zoom and the rotation", async (t) => {
  const page = await read(t, "page=5&q=Nebel");
  await showsScan(page, 5);
  for (const key of "++r") await page.keyboard.press(key);
  for (const number of [6, 7]) {
    await page.keyboard.press("ArrowRight");
    await showsScan(page, number);
  }
  const zoomed = await page.locator(".sheet").boundingBox();
  assert.ok(zoomed.width > zoomed.height);
  await page.getByRole("link", { name: "Deutsch" }).click();
  await page.getByRole("button", { name: "Drehen" }).waitFor();
  await showsScan(page, 7);
  assert.equal(await page.getByRole("searchbox").inputValue(), "Nebel");
  assert.match(page.url(), /page=7&q=Nebel&zoom=2\.25&at=.*&rotate=90$/);
  assert.ok(Math.abs((await sheetWidth(page)) / zoomed.width - 1) < 0.1);
});

for (const javaScriptEnabled of [true, false]) {
  test(`an empty search and going Back keep the place, ${javaScriptEnabled ? "with" : "without"} JavaScript`, async (t) => {
    const page = await read(t, "page=15&q=Nebel", { javaScriptEnabled });
    const position = (number) => page.getByText(`Scan ${number} of 60`).waitFor();
    await type(page.getByRole("searchbox"), "");
    await page.locator("#hits").waitFor({ state: "detached" });
    await position(15);
    await type(pageBox(page), "2");
    await position(5);
    await type(pageBox(page), "12");
    await position(15);
    await page.goBack();
    await position(5);
    assert.equal(await pageBox(page).inputValue(), "2");
  });
}

test("the zoom and the place on the page last through a turn, a reload and going Back", async (t) => {
  const page = await read(t, "page=5");
  await showsScan(page, 5);
  const fitted = await sheetWidth(page);
  for (const key of ["+", "+", "+", "ArrowDown"]) await page.keyboard.press(key);
  const zoomed = await page.locator(".sheet").boundingBox();
  assert.ok(zoomed.width > 3 * fitted);
  const isAsBefore = async () => {
    const { x, y, width } = await page.locator(".sheet").boundingBox();
    return Math.max(Math.abs(x - zoomed.x), Math.abs(y - zoomed.y), Math.abs(width - zoomed.width)) < 3;
  };
  await page.getByRole("link", { name: "Next page" }).click();
  await showsScan(page, 6);
  assert.ok(await isAsBefore());
  await page.reload();
  await showsScan(page, 6);
  assert.ok(await isAsBefore());
  await page.keyboard.press("0");
  assert.equal(await sheetWidth(page), fitted);
  await page.goBack();
  await showsScan(page, 5);
  assert.ok(await isAsBefore());
});

test("a rotated page is dragged in the direction of the mouse", async (t) => {
  const page = await read(t, "page=5&zoom=4&rotate=270");
  await showsScan(page, 5);
  const before = await page.locator(".sheet").boundingBox();
  await page.mouse.move(700, 400);
  await page.mouse.down();
  await page.mouse.move(600, 430);
  await page.mouse.up();
  const after = await page.locator(".sheet").boundingBox();
  assert.deepEqual([after.x - before.x, after.y - before.y].map(Math.round), [-100, 30]);
});

test("a page's image can be saved, unless it may only be viewed", async (t) => {
  const page = await read(t, "page=5");
  await page.getByText("Cite and save").click();
  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "Save the image" }).click();
  assert.equal((await download).suggestedFilename(), "chronik-5.jpg");
  assert.equal(await (await download).failure(), null);

  const settings = { METSGATE_ACCESS__CAMPUS: "127.0.0.1", METSGATE_ACCESS__COPYING: "view" };
  const campus = await serveLibrary(join(folder, "campus"), settings);
  t.after(campus.stop);
  const { page: viewing } = await openPage(t, browser, `${campus.url}/works/chronik/read?page=${CLOSED_SCAN}`);
  await showsScan(viewing, CLOSED_SCAN);
  await viewing.getByText("Cite and save").click();
  await viewing.getByText("you may not download it").waitFor();
  assert.equal(await viewing.getByRole("link", { name: "Save the image" }).count(), 0);
});

test("far into the book the contents are at hand, and mark the current section", async (t) => {
  const page = await read(t, "page=54");
  await showsScan(page, 54);
  await page.keyboard.press("ArrowRight");
  await showsScan(page, 55);
  const current = page.locator(".headings [aria-current]");
  assert.equal(await current.innerText(), "Kapitel 28");
  assert.ok(await isInView(current));
  assert.ok(await isInView(page.locator(".thumbnails [aria-current]")));
});

test("on a phone, a tap on a chapter or a hit brings its page into view, and a swipe turns it", async (t) => {
  const page = await read(t, "page=1&q=Hochwasser", PHONE);
  await showsScan(page, 1);
  for (const [link, number] of [[page.getByRole("link", { name: "Kapitel 5", exact: true }), 9], [page.locator(".hits a"), 40]]) {
    await link.tap();
    await showsScan(page, number);
    assert.ok(await isInView(page.locator(".sheet")));
  }
  const touch = await page.context().newCDPSession(page);
  for (const [from, to, number] of [[300, 100, 41], [100, 300, 40]]) {
    for (const [type, x] of [["touchStart", from], ["touchMove", 200], ["touchMove", to]]) {
      await touch.send("Input.dispatchTouchEvent", { type, touchPoints: [{ x, y: 350 }] });
    }
    await touch.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    await showsScan(page, number);
  }
  const targets = page.locator(".reader :is(.headings a, .hits a, .thumbnails a, .button, input):visible");
  const sizes = await targets.evaluateAll((all) => all.map((target) => Math.min(target.offsetWidth, target.offsetHeight)));
  assert.ok(sizes.length > 60 && Math.min(...sizes) >= 44, `${Math.min(...sizes)}`);
});

test("a closed page calls its text closed, and a page without its file says so", async (t) => {
  const page = await read(t, `page=${CLOSED_SCAN}`);
  assert.match(await page.locator("#transcript").innerText(), /The text of this page is closed/);
  assert.equal(await page.getByText("is missing from the archive").count(), 0);
  await type(pageBox(page), `[${MISSING_SCAN}]`);
  await page.getByText("The scan of this page is missing from the archive").waitFor();
});

test("a slow image shows progress, and one that fails an error with a retry", async (t) => {
  const page = await read(t, "page=5");
  await showsScan(page, 5);
  const waiting = [];
  await page.route("**/pages/30/default.jpg", (route) => waiting.push(route));
  await type(pageBox(page), "27");
  await page.getByRole("progressbar", { name: "Loading the page" }).waitFor();
  await until(() => waiting.length === 1);
  await waiting[0].fulfill({ status: 503 });
  await page.getByText("The image could not be loaded").waitFor();
  assert.equal(await page.locator(".leaf img").isVisible(), false);
  await checkAccessibility(page, "reader-failure");
  await page.unrouteAll();
  await page.getByRole("button", { name: "Try again" }).click();
  await showsScan(page, 30);
});

test("a word with a drop capital is selected as one", async (t) => {
  const page = await read(t, "page=1");
  await page.locator("#transcript p").first().dblclick({ position: { x: 4, y: 10 } });
  assert.equal(await page.evaluate(() => getSelection().toString().trim()), "Aufklärung");
});

test("without JavaScript, a link leads to the large image", async (t) => {
  const page = await read(t, "page=5", { javaScriptEnabled: false });
  const image = page.waitForResponse(/\/iiif\/chronik\/5\/full\/max\//);
  await page.getByRole("link", { name: "Large image" }).click();
  assert.equal((await image).headers()["content-type"], "image/jpeg");
});

test("every press of an arrow key turns a page, however slowly the pages come", async (t) => {
  const page = await read(t, "page=30");
  await showsScan(page, 30);
  const waiting = [];
  await page.route("**/read?*", (route) => waiting.push(route));
  for (let presses = 0; presses < 5; presses++) await page.keyboard.press("ArrowRight");
  await until(() => waiting.some((route) => route.request().url().endsWith("page=35")));
  await Promise.all(waiting.map((route) => route.continue()));
  await showsScan(page, 35);
});

test("a hit is brought into view on a zoomed page", async (t) => {
  const page = await read(t, "page=5&zoom=4&at=0.8,0.9&q=Hochwasser");
  await showsScan(page, 5);
  await page.locator(".hits a").click();
  await showsScan(page, 40);
  assert.ok(await isInView(page.locator(".boxes rect")));
  await page.waitForURL(/zoom=4/);
});

test("on a phone that is held sideways, the page gets the screen", async (t) => {
  const page = await read(t, "page=5", { ...PHONE, viewport: { width: 844, height: 390 } });
  await page.getByRole("link", { name: "Next page" }).tap();
  await showsScan(page, 6);
  const stage = await page.locator(".stage").boundingBox();
  assert.ok(stage.width === 844 && stage.height > 320);
  assert.ok(await isInView(page.locator(".stage")));
  assert.ok(await isInView(page.locator("#next")));
});
