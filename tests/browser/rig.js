// What the browser tests share: a gateway, a browser, and patience.

import assert from "node:assert/strict";
import { execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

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
  const [url, , staff] = printed.match(/http:\/\/[\d.:]+/g);
  await until(async () => (await fetch(`${url}/readyz`)).ok);
  const run = (command) => execSync(`"${binary}" ${command}`, { env: { ...env, METSGATE_SERVER__BASE_URL: url }, cwd, stdio: "pipe" });
  return { url, staff, run, stop: () => child.kill("SIGKILL") && once(child, "exit") };
}

/** No name resolves but localhost and those in `mapped`, so no page and no library can reach beyond this machine. */
export function startBrowser(mapped = "") {
  const rules = `${mapped}MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE *.localhost, EXCLUDE 127.0.0.1`;
  const executablePath = process.env.CHROMIUM ?? execSync("command -v chromium").toString().trim();
  return chromium.launch({ executablePath, args: ["--disable-background-networking", `--host-resolver-rules=${rules}`] });
}
