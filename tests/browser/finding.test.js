// A scholar looks for works: by search, by filters, and through wholes.

import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";

import { CLOSED_SCAN, MISSING_SCAN, serveLibrary } from "./library.js";
import { PHONE, checkAccessibility, isInView, openPage, startBrowser } from "./rig.js";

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

async function open(t, route, options) {
  return (await openPage(t, browser, library.url + route, options)).page;
}

const headings = (page) => page.locator(".works h2").allInnerTexts();

/** Waits for the page that an action leads to. */
async function follow(page, action) {
  await Promise.all([page.waitForEvent("load"), action()]);
}

async function search(page, words) {
  await page.getByRole("searchbox").fill(words);
  await follow(page, () => page.keyboard.press("Enter"));
}

for (const javaScriptEnabled of [true, false]) {
  test(`the form and the list agree after going Back, ${javaScriptEnabled ? "with" : "without"} JavaScript`, async (t) => {
    const page = await open(t, "/?q=", { javaScriptEnabled });
    await follow(page, () => page.locator(".facets").getByRole("link", { name: /Drucke/ }).click());
    await page.getByLabel("From the year").fill("1887");
    await page.getByLabel("To the year").fill("1891");
    await follow(page, () => page.getByRole("button", { name: "Apply" }).click());
    assert.deepEqual(await headings(page), ["Chronik des Tals"]);

    await page.goBack();
    assert.deepEqual(await headings(page), ["Chronik des Tals", "Wehre"]);
    assert.equal(await page.getByLabel("From the year").inputValue(), "");
    await page.goForward();
    for (const filter of ["Year: 1887–1891", "Collection: Drucke"]) {
      await follow(page, () => page.getByRole("link", { name: `Remove the filter ${filter}` }).click());
    }
    assert.deepEqual(await headings(page), ["Chronik des Tals", "Talbote", "Wehre"]);
  });
}

test("a title with a year, a publisher and a shelfmark each find the work", async (t) => {
  for (const words of ["Chronik 1887", "Bachverlag", "Cod. 77"]) {
    const page = await open(t, "/");
    await search(page, words);
    assert.deepEqual(await headings(page), ["Chronik des Tals"], words);
  }
});

test("volumes sort by their numbers", async (t) => {
  const page = await open(t, "/?whole=wehre");
  await follow(page, () => page.getByRole("link", { name: "Title", exact: true }).click());
  const numbers = (await headings(page)).map((heading) => heading.split(" ").pop());
  assert.equal(numbers.join(" "), "1 2 3 4 5 6 7 8 9 10 11");
});

test("issues are headed by their day and edition, and are counted as issues", async (t) => {
  const page = await open(t, "/works/jahr-1901");
  await follow(page, () => page.getByRole("link", { name: "List all parts: 2 issues" }).click());
  assert.deepEqual((await headings(page)).sort(), ["Talbote, 1901-03-02, Abendausgabe", "Talbote, 1901-03-02, Morgenausgabe"]);
  await page.goto(`${library.url}/?q=`);
  assert.equal(await page.locator("#count span").innerText(), "3 works, 11 volumes, 2 annual volumes, 4 issues");
});

test("years lead to years, and the last has no next", async (t) => {
  const page = await open(t, "/works/jahr-1901");
  const neighbours = page.locator(".neighbours").getByRole("link");
  assert.deepEqual(await neighbours.allInnerTexts(), ["Talbote 1902"]);
  await follow(page, () => neighbours.click());
  assert.deepEqual(await neighbours.allInnerTexts(), ["Talbote 1901"]);
});

test("each volume of a free whole shows its own access", async (t) => {
  const page = await open(t, "/?q=Wehre");
  assert.deepEqual(await page.locator(".works .badge").allInnerTexts(), ["Access varies", "Open access", "Campus only", "Open access"]);
  await page.goto(`${library.url}/works/wehre`);
  assert.match(await page.locator(".access").innerText(), /^Access varies/);
  assert.match(await page.locator(".parts").innerText(), /Band 1 Open access\nBand 2 Campus only\n/);
});

test("the page of a newspaper or a work in volumes searches within it", async (t) => {
  for (const [id, found] of [["bote", "Talbote, 1902-07-05"], ["wehre", "Wehre, Band 7"]]) {
    const page = await open(t, `/works/${id}`);
    await search(page, "Hochwasser");
    assert.deepEqual(await headings(page), [found]);
  }
});

test("on a phone the home page has its introduction, pictures of collections and works in view", async (t) => {
  const page = await open(t, "/", PHONE);
  for (const part of [".introduction", ".shelves img", ".gallery .picture"]) {
    assert.ok(await isInView(page.locator(part).first()), part);
  }
  await search(page, "Talbote");
  assert.ok(await isInView(page.locator(".works h2")));
  await page.getByText("Filters and order").tap();
  await page.locator(".facets").getByRole("link", { name: /Zeitungen/ }).waitFor();
});

test("every screen passes axe-core and fits a desktop and a phone, in both languages", async (t) => {
  const routes = {
    home: "/",
    results: "/?q=Talbote+OR&collection=Zeitungen&from=1900",
    "results-in-text": "/?q=Hochwasser&in=text",
    volumes: "/works/wehre",
    newspaper: "/works/bote",
    help: "/pages/help",
    about: "/pages/about",
    "long-book": "/works/chronik/read?page=40&q=Hochwasser",
    "closed-page": `/works/chronik/read?page=${CLOSED_SCAN}`,
    "missing-scan": `/works/chronik/read?label=x&near=${MISSING_SCAN}`,
  };
  for (const width of [390, 1440]) {
    for (const locale of ["en-GB", "de-DE"]) {
      const page = await open(t, "/", { viewport: { width, height: 850 }, locale });
      for (const [name, route] of Object.entries(routes)) {
        await page.goto(library.url + route);
        await page.locator("[data-state='loading']").waitFor({ state: "detached" });
        await checkAccessibility(page, `${name}-${locale}`);
      }
    }
  }
});
