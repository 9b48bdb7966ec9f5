// @ts-check
// Adds zoom, keys and turning pages in place to the reader, which works without any of it.
// The address holds all state: the server's part names the page, the query and the layout, and this script adds the viewport.

import { FITTED, Stage, clamp } from "./stage.js";

/** @typedef {import("./stage.js").Viewport} Viewport */

/** Browsers refuse a page that rewrites its address at every move of the mouse. */
const ADDRESS_PAUSE_MS = 200;
const PAN_PIXELS = 80;

const reader = /** @type {HTMLElement} */ (document.getElementById("reader"));
let viewport = viewportIn(location.href);
/** @type {Stage | undefined} */
let stage;
let latestTurn = 0;
let addressTimer = 0;
/** The scan that is on its way, from which a further turn counts. @type {number | undefined} */
let awaitedScan;
/** Held, so that the browser keeps them at hand. @type {Map<string, HTMLImageElement>} */
let fetched = new Map();

/** A value that means nothing is passed over. @param {string} address @returns {Viewport} */
function viewportIn(address) {
  const given = new URL(address).searchParams;
  const [x, y] = (given.get("at") ?? "").split(",").map(parseFloat);
  const rotation = Number(given.get("rotate"));
  return {
    zoom: clamp(Number(given.get("zoom")) || 1, 1, 200),
    centre: Number.isFinite(x) && Number.isFinite(y) ? { x, y } : FITTED.centre,
    rotation: [90, 180, 270].includes(rotation) ? rotation : 0,
  };
}

/** @param {string | URL} address */
function withViewport(address) {
  const url = new URL(address, location.href);
  const rounded = (/** @type {number} */ value) => `${Number(value.toFixed(3))}`;
  if (viewport.zoom > 1) {
    url.searchParams.set("zoom", rounded(viewport.zoom));
    url.searchParams.set("at", `${rounded(viewport.centre.x)},${rounded(viewport.centre.y)}`);
  }
  if (viewport.rotation !== 0) url.searchParams.set("rotate", `${viewport.rotation}`);
  return url;
}

function currentAddress() {
  return withViewport(reader.dataset.address ?? "");
}

function storeAddress() {
  clearTimeout(addressTimer);
  history.replaceState(null, "", currentAddress());
}

/** Switching the language and signing in both come back to this place. */
function updateLinksBack() {
  for (const link of document.links) {
    const here = currentAddress();
    if (link.matches(".language")) {
      here.searchParams.set("lang", link.lang);
      link.href = here.href;
    } else if (link.matches(".sign-in")) {
      link.search = new URLSearchParams({ next: here.pathname + here.search }).toString();
    }
  }
}

/** @param {Viewport} changed */
function moved(changed) {
  viewport = changed;
  updateLinksBack();
  clearTimeout(addressTimer);
  addressTimer = setTimeout(storeAddress, ADDRESS_PAUSE_MS);
}

/** Turns to the page that lies on this side, which depends on the script. @param {"left" | "right"} side */
function turnTowards(side) {
  const nextLiesLeft = reader.querySelector(".turner")?.getAttribute("dir") === "rtl";
  turnBy((side === "left") === nextLiesLeft ? "next" : "previous");
}

/** @param {"next" | "previous"} direction */
function turnBy(direction) {
  if (awaitedScan === undefined) {
    const link = document.getElementById(direction);
    if (link instanceof HTMLAnchorElement) turnTo(link.href);
    return;
  }
  const step = Number(reader.dataset.step) * (direction === "next" ? 1 : -1);
  turnToScan(`${clamp(awaitedScan + step, 1, Number(reader.dataset.count))}`);
}

/** It goes into the browser's cache, which asks the server again before it uses anything that is restricted. */
async function fetchNextPage() {
  const link = document.getElementById("next");
  if (!(link instanceof HTMLAnchorElement)) return;
  await fetch(link.href, { priority: "low" }).then((response) => response.blob()).catch(() => undefined);
}

/** One at a time, and only while this page lies open, so that nothing on screen waits for them.
 * @param {HTMLElement} element */
async function fetchAhead(element) {
  const urls = element.dataset.ahead?.split(" ").filter(Boolean) ?? [];
  fetched = new Map([...fetched].filter(([url]) => urls.includes(url)));
  await fetchNextPage();
  for (const url of urls) {
    if (!element.isConnected) return;
    const image = fetched.get(url) ?? Object.assign(new Image(), { fetchPriority: "low", src: url });
    fetched.set(url, image);
    await image.decode().catch(() => fetched.delete(url));
  }
}

function openImages() {
  return [...reader.querySelectorAll(".leaf > img")].filter((image) => image instanceof HTMLImageElement);
}

/** @param {boolean} seeksHit */
async function loadStage(seeksHit = false) {
  const element = document.getElementById("stage");
  if (!element) return;
  element.dataset.state = "loading";
  const images = openImages();
  await Promise.allSettled(images.map((image) => image.decode()));
  if (!element.isConnected) return;
  if (images.some((image) => image.naturalWidth === 0)) {
    element.dataset.state = "failed";
    return;
  }
  element.dataset.state = "ready";
  const swiped = (/** @type {"left" | "right"} */ direction) => turnTowards(direction === "left" ? "right" : "left");
  stage = new Stage(element, images, viewport, { moved, swiped });
  if (seeksHit) stage.showHit();
  await fetchAhead(element);
}

function retry() {
  for (const image of openImages()) {
    if (image.naturalWidth === 0) image.setAttribute("src", image.src);
  }
  return loadStage();
}

/** Scrolls each list to the open page, and the text to its first hit. */
function showPlaceInLists() {
  for (const list of reader.querySelectorAll(".hits, .headings, .thumbnails, .transcript")) {
    const place = list.querySelector(list.matches(".transcript") ? "mark" : "[aria-current]");
    if (!(place instanceof HTMLElement)) continue;
    list.scrollTop = place.offsetTop + place.offsetHeight / 2 - list.clientHeight / 2;
    list.scrollLeft += place.getBoundingClientRect().left - list.getBoundingClientRect().left - (list.clientWidth - place.offsetWidth) / 2;
  }
}

/** On a phone the lists lie below the page, which a tap in them would otherwise open out of sight. */
function bringPageIntoView() {
  const desk = reader.querySelector(".desk")?.getBoundingClientRect();
  if (!desk || (desk.top >= 0 && desk.bottom <= innerHeight + 1)) return;
  reader.scrollIntoView();
  // Held sideways, a phone has no room for the title above the page.
  reader.querySelector(".desk")?.scrollIntoView({ block: "nearest" });
}

/** Brings everything else into agreement with the page that the server has sent. */
function settle() {
  stage = undefined;
  storeAddress();
  updateLinksBack();
  reader.querySelector(".tools")?.removeAttribute("hidden");
  reader.querySelector("#full-screen")?.toggleAttribute("hidden", !document.fullscreenEnabled);
  showPlaceInLists();
}

/** @param {HTMLElement} next */
function swapIn(next) {
  const focused = reader.contains(document.activeElement) ? document.activeElement?.id : undefined;
  // Media elements that were parsed in another document never begin to load.
  reader.replaceChildren(...document.importNode(next, true).childNodes);
  reader.className = next.className;
  Object.assign(reader.dataset, next.dataset);
  if (focused === undefined) return;
  // The page box and the search field have done their job, and would keep the arrow keys to themselves.
  const successor = document.getElementById(focused);
  const target = successor && !successor.matches("input") ? successor : document.getElementById("stage");
  target?.focus({ preventScroll: true });
}

/** Swaps in another page without leaving full screen. If that fails, the browser goes there and shows why.
 * @param {string | URL} address @param {"turn" | "hit" | "history"} cause */
async function turnTo(address, cause = "turn") {
  const turn = ++latestTurn;
  awaitedScan = Number(new URL(address).searchParams.get("page")) || undefined;
  reader.setAttribute("aria-busy", "true");
  const html = await fetch(address).then((response) => (response.ok ? response.text() : "")).catch(() => "");
  if (turn !== latestTurn) return;
  reader.removeAttribute("aria-busy");
  awaitedScan = undefined;
  const page = new DOMParser().parseFromString(html, "text/html");
  const next = page.getElementById("reader");
  if (!next) return location.assign(withViewport(address));
  if (cause !== "history" && next.dataset.address !== reader.dataset.address) {
    storeAddress();
    history.pushState(null, "");
  }
  if (cause === "history") viewport = viewportIn(location.href);
  swapIn(next);
  document.title = page.title;
  bringPageIntoView();
  settle();
  await loadStage(cause === "hit");
}

/** @param {string} number */
function turnToScan(number) {
  const url = new URL(reader.dataset.address ?? "", location.href);
  url.searchParams.set("page", number);
  return turnTo(url);
}

/** By the ID of their button. @type {Record<string, () => unknown>} */
const actions = {
  "zoom-in": () => stage?.zoom(1.5),
  "zoom-out": () => stage?.zoom(1 / 1.5),
  fit: () => stage?.fit(),
  rotate: () => stage?.rotate(),
  retry,
  "full-screen": () => (document.fullscreenElement ? document.exitFullscreen() : reader.requestFullscreen()),
};

/** @type {Record<string, () => unknown>} */
const keys = {
  ArrowLeft: () => turnTowards("left"),
  ArrowRight: () => turnTowards("right"),
  Home: () => turnToScan("1"),
  End: () => turnToScan(reader.dataset.count ?? "1"),
  ArrowUp: () => stage?.pan(0, PAN_PIXELS),
  ArrowDown: () => stage?.pan(0, -PAN_PIXELS),
  ShiftArrowLeft: () => stage?.pan(PAN_PIXELS, 0),
  ShiftArrowRight: () => stage?.pan(-PAN_PIXELS, 0),
  Escape: () => document.getElementById("saving")?.removeAttribute("open"),
  "+": actions["zoom-in"],
  "=": actions["zoom-in"],
  "-": actions["zoom-out"],
  0: actions.fit,
  r: actions.rotate,
  f: actions["full-screen"],
};

reader.addEventListener("click", (event) => {
  const target = /** @type {Element} */ (event.target).closest("button, a[href^='?page='], a[href^='#']");
  if (!(target instanceof HTMLAnchorElement)) {
    if (target) actions[target.id]?.();
    return;
  }
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if (target.hash) {
    document.querySelector(target.hash)?.scrollIntoView();
  } else if (target.id === "next" || target.id === "previous") {
    turnBy(target.id);
  } else {
    turnTo(target.href, target.closest(".hits") ? "hit" : "turn");
  }
});

reader.addEventListener("submit", (event) => {
  const form = /** @type {HTMLFormElement} */ (event.target);
  const url = new URL(form.action);
  if (!url.pathname.endsWith("/read")) return;
  event.preventDefault();
  for (const [name, value] of new FormData(form)) url.searchParams.set(name, `${value}`);
  turnTo(url, form.matches(".search") ? "hit" : "turn");
});

reader.addEventListener("focusin", (event) => {
  if (event.target instanceof HTMLInputElement && event.target.id === "label") event.target.select();
});

document.addEventListener("keydown", (event) => {
  const isTaken = /** @type {Element} */ (event.target).matches("input, video, audio") || event.ctrlKey || event.metaKey || event.altKey;
  const scrollsText = document.activeElement?.id === "transcript" && (event.shiftKey || ["ArrowUp", "ArrowDown", "Home", "End"].includes(event.key));
  const action = (event.shiftKey && keys[`Shift${event.key}`]) || keys[event.key];
  if (action && !isTaken && !scrollsText) {
    event.preventDefault();
    action();
  }
});

addEventListener("popstate", () => {
  clearTimeout(addressTimer);
  // The link that skips to the content changes nothing but the fragment.
  if (!location.hash) turnTo(location.href, "history");
});
settle();
loadStage();
