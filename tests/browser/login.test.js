// Readers and staff who sign in by SAML, behind Apache with HTTPS.

import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";

import { startFederation } from "./federation.js";
import { checkAccessibility, startBrowser, until } from "./rig.js";

const [DOMAIN, BLOCKED] = ["BSZ999000003", "BSZ999000007"];
const folder = mkdtempSync(join(tmpdir(), "metsgate-"));
let browser, library;

before(async () => {
  library = await startFederation(folder);
  // A new tab may meet the test's own certificate before Playwright has told that tab to accept it.
  browser = await startBrowser("MAP *.test 127.0.0.1, ", ["--ignore-certificate-errors"]);
});

after(async () => {
  await browser?.close();
  await library?.stop();
  rmSync(folder, { recursive: true });
});

async function newPage(t, options = {}) {
  const context = await browser.newContext({ ignoreHTTPSErrors: true, locale: "en-GB", ...options });
  t.after(() => context.close());
  return context.newPage();
}

async function signIn(page, link, account) {
  await page.getByRole("link", { name: link, exact: true }).click();
  await page.fill("#username", account);
  await page.fill("#password", account);
  await page.press("#password", "Enter");
  await page.waitForURL((url) => !url.hostname.startsWith("idp") && !/login|mellon/.test(url.pathname));
}

async function statusOf(page, url) {
  return (await page.goto(url)).status();
}

test("a member signs in from outside, reads, replays, saves a share, and signs out", async (t) => {
  const page = await newPage(t);
  const reader = `${library.site}/works/${DOMAIN}/read?page=1`;
  assert.equal(await statusOf(page, reader), 403);
  await checkAccessibility(page, "sign-in-offer");
  await signIn(page, "Sign in to open it", "member");
  assert.equal(page.url(), reader);
  await until(() => page.locator(".leaf img").first().evaluate((image) => image.naturalWidth > 0));
  assert.match(await page.textContent(".copying"), /you have one page left/);
  await checkAccessibility(page, "signed-in-reader");
  const cookie = (await page.context().cookies()).find(({ name }) => name === "__Host-metsgate-login");
  assert.ok(cookie.httpOnly && cookie.secure);

  const save = (route) => page.evaluate(async (url) => (await fetch(url)).status, route);
  assert.deepEqual([await save("work.pdf?pages=1"), await save("work.pdf?pages=1")], [200, 200]);
  await page.reload();
  assert.match(await page.textContent(".copying"), /you have 0 pages left/);

  await page.goto(`${library.site}/works/${DOMAIN}/replay`);
  const capture = () => page.frames()[1];
  await until(async () => /\.replay\.test:\d+\/\d{14}\//.test(capture()?.url()));
  const captureUrl = capture().url();
  const askAgain = () => capture().evaluate(async (url) => (await fetch(url)).status, captureUrl);
  assert.equal(await askAgain(), 200);

  const otherTab = await page.context().newPage();
  await otherTab.goto(`${library.site}/works/${DOMAIN}`);
  await checkAccessibility(otherTab, "signed-in-landing");
  await otherTab.getByRole("button", { name: "Sign out" }).click();
  await otherTab.waitForURL(`${library.site}/`);
  assert.deepEqual([await askAgain(), await statusOf(page, reader)], [403, 403]);
  await page.getByRole("link", { name: "Sign in to open it" }).click();
  await page.waitForSelector("#password");
});

test("behind HTTPS, a grant opens an archived site, its new tabs and its notices until it is revoked", async (t) => {
  library.run("set BSZ999000009 --rule 'on Demand' --reason test");
  const link = library.run("grant BSZ999000009 --days 1").toString().trim();
  const page = await newPage(t);
  await until(async () => (await statusOf(page, `${link}&lang=de`)) === 200 && (await page.textContent(".access")).includes("Link"));
  await page.locator("a.primary[href$=replay]").click();
  const site = (tab) => tab.frameLocator("main iframe");
  const [lift, room] = ["lift", "zimmer"].map((name) => site(page).frameLocator(`frame[name=${name}]`));
  await lift.getByRole("link", { name: "Zimmer 13" }).click();
  await page.waitForURL(/#;frame:zimmer=.*dreizehn/);
  await page.reload();
  await room.getByRole("heading", { name: /Zimmer 13/ }).waitFor();

  const [tab] = await Promise.all([page.context().waitForEvent("page"), lift.getByRole("link", { name: "Keller" }).click({ modifiers: ["Control"] })]);
  await site(tab).getByRole("heading", { name: /Keller/ }).waitFor();
  assert.match(tab.url(), new RegExp(`^${library.site}/works/BSZ999000009/replay/\\d{14}/.*keller`));
  await tab.goto(`${tab.url()}.never`);
  await site(tab).getByRole("heading", { name: /nicht archiviert/ }).waitFor();

  library.run("revoke BSZ999000009");
  await until(async () => (await statusOf(tab, `${library.site}/works/BSZ999000009/replay`)) === 403);
  await lift.getByRole("link", { name: "Keller" }).click();
  await room.getByRole("heading", { name: "Kein Zugang" }).waitFor();
});

test("headers from the browser sign nobody in, and a guest is no member", async (t) => {
  const forged = { "Remote-User": "member", "Remote-Groups": "member@uni.test;staff@uni.test", "X-Metsgate-Login": "a-secret-that-only-this-test-knows" };
  const page = await newPage(t, { extraHTTPHeaders: forged });
  for (const url of [`${library.site}/login?key=00`, `${library.site}/login/`, `${library.site}/net/login`, `${library.desk}/login?key=00`]) {
    assert.ok((await statusOf(page, url)) >= 400, url);
  }
  await page.goto(`${library.site}/works/${DOMAIN}/read`);
  await signIn(page, "Sign in to open it", "guest");
  assert.equal(await statusOf(page, `${library.site}/works/${DOMAIN}/read`), 403);
  assert.equal(await page.textContent(".user"), "guest@uni.test");
  await page.goto(`${library.desk}/login`);
  await page.getByText("in none of the groups").waitFor();
});

test("an archivist takes a work from withheld to public at the desk", async (t) => {
  const page = await newPage(t);
  const publicPage = await newPage(t);
  const landing = `${library.site}/works/${BLOCKED}`;
  await page.goto(`${library.desk}/`);
  await page.getByRole("link", { name: "withheld", exact: true }).click();
  await page.getByRole("link", { name: BLOCKED }).click();
  assert.match(await page.textContent("#verdict"), /Its rule is Blocked/);
  assert.equal(await page.locator("form").count(), 0);
  await signIn(page, "Sign in to change or preview it", "archivist");

  const propose = async (form, fields) => {
    const details = page.locator("details", { hasText: form });
    await details.locator("summary").click();
    for (const [label, value] of Object.entries(fields)) await details.getByLabel(label).fill(value);
    await details.getByRole("button").click();
    await page.getByText("Nothing has been changed yet").waitFor();
  };
  await propose("Preview the work", {});
  await page.getByRole("button", { name: "Make this change" }).click();
  await page.waitForSelector("#link");
  await checkAccessibility(page, "desk-made");
  const [preview] = await Promise.all([page.context().waitForEvent("page"), page.click("#link")]);
  await preview.getByRole("link", { name: "Open in the reader" }).click();
  await until(() => preview.locator(".leaf img").first().evaluate((image) => image.naturalWidth > 0));
  assert.match(await preview.textContent(".previewing"), /This is a preview/);
  await checkAccessibility(preview, "preview");
  assert.equal(await statusOf(publicPage, landing), 404);

  await page.getByRole("link", { name: "Back" }).click();
  await propose("Set who may open", { Rule: "Free", Reason: "letter of 3 March" });
  assert.match(await page.textContent("#effects"), /withheld → open/);
  await checkAccessibility(page, "desk-proposal");
  assert.equal(await statusOf(publicPage, landing), 404);
  await page.getByRole("button", { name: "Make this change" }).click();
  await page.getByRole("link", { name: "Back" }).click();
  assert.match(await page.textContent("#history"), /withheld → open[^]*archivist@uni\.test: letter of 3 March/);
  assert.equal(await statusOf(publicPage, `${landing}/read`), 200);
});

test("the desk's pages are accessible in both languages, on a desktop and on a phone", async (t) => {
  const soon = new Date(Date.now() + 30 * 86_400_000).toISOString().slice(0, 10);
  library.run(`set BSZ999000002 --rule "Moving Wall ${soon}" --copying view`);
  library.run("grant BSZ999000002 --preview");
  const visitor = await newPage(t, { userAgent: "Reader" });
  await visitor.goto(`${library.site}/works/BSZ999000001`);
  await until(() => library.run("usage").includes("BSZ999000001"));
  const routes = { overview: "/", works: "/works", work: "/works/BSZ999000002", findings: "/findings", usage: "/usage", 404: "/works/none" };
  for (const [width, locale] of [[1280, "en-GB"], [360, "de-DE"]]) {
    const page = await newPage(t, { viewport: { width, height: 800 }, locale });
    await page.goto(library.run("desk").toString());
    assert.equal(await page.locator(".user").count(), 1);
    for (const [name, route] of Object.entries(routes)) {
      await page.goto(library.desk + route);
      await checkAccessibility(page, `desk-${name}`);
    }
  }
});
