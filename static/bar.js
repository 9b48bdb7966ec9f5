// Keeps the bar and the address in step with the archived site below it, which says where it is.
// Any archived script can say so too, so all that it can choose is another page of the same work.

const route = `${document.currentScript?.dataset.route}/`;
let shown = "";

/** @param {string} path A timestamp and a URL. */
async function follow(path) {
  const address = new URL(route + path, location.href);
  if (!address.pathname.startsWith(route) || !/^\d+\//.test(address.pathname.slice(route.length))) return;
  if (address.href === shown) return;
  shown = address.href;
  document.querySelector("#plugin")?.setAttribute("hidden", "");
  history.replaceState(null, "", address);
  const page = new DOMParser().parseFromString(await (await fetch(address)).text(), "text/html");
  const capture = page.querySelector("#capture");
  if (capture && address.href === shown && capture.textContent !== document.querySelector("#capture")?.textContent) {
    document.querySelector("#capture")?.replaceWith(capture);
  }
}

addEventListener("message", ({ origin, data }) => {
  const frame = document.querySelector("iframe");
  if (!frame || origin !== new URL(frame.src).origin) return;
  if (typeof data?.metsgatePage === "string") follow(data.metsgatePage).catch(() => {});
  if (data?.metsgatePlugin) document.querySelector("#plugin")?.removeAttribute("hidden");
});

addEventListener("DOMContentLoaded", () => {
  const frame = document.querySelector("iframe");
  if (frame && location.hash) frame.contentWindow?.location.replace(frame.src + location.hash);
});

// A click into the frame reaches this page only as a loss of focus.
addEventListener("blur", () => document.querySelector("details")?.removeAttribute("open"));
