// @ts-check
// Adds zoom, keys and turning pages in place to the reader, which works without any of it.

const TILE = 512;
const reader = /** @type {HTMLElement} */ (document.getElementById("reader"));

/** One page's image. Sharper tiles are laid over it as they are needed. */
class Leaf {
  /** @param {HTMLElement} element @param {HTMLImageElement} image */
  constructor(element, image) {
    this.element = element;
    this.image = image;
    this.width = Number(element.dataset.width) || image.naturalWidth;
    this.height = Number(element.dataset.height) || image.naturalHeight;
    /** @type {Map<string, HTMLImageElement>} */
    this.tiles = new Map();
    // Facing pages get one height.
    element.style.flexGrow = `${1000 * this.width / this.height}`;
  }

  /** Asks the IIIF service for the tiles in sight, if the page image has too few pixels for the screen.
   * @param {DOMRect} sight */
  sharpen(sight) {
    const box = this.element.getBoundingClientRect();
    const scale = box.width / this.width;
    const density = Math.min(scale * devicePixelRatio, 1);
    const isNeeded = this.element.dataset.service && this.element.isConnected && density * this.width > this.image.naturalWidth * 1.1;
    const factor = 2 ** Math.floor(Math.log2(1 / density));
    const step = TILE * factor;
    /** @type {(offset: number, visible: number, whole: number) => number[]} */
    const starts = (offset, visible, whole) => {
      const first = Math.floor(Math.max(0, -offset / scale) / step);
      const last = Math.ceil(Math.min(whole, (visible - offset) / scale) / step);
      return Array.from({ length: isNeeded ? last - first : 0 }, (_, index) => (first + index) * step);
    };
    const stale = new Map(this.tiles);
    for (const y of starts(box.top - sight.top, sight.height, this.height)) {
      for (const x of starts(box.left - sight.left, sight.width, this.width)) {
        const [width, height] = [Math.min(step, this.width - x), Math.min(step, this.height - y)];
        const url = `${this.element.dataset.service}/${x},${y},${width},${height}/${Math.ceil(width / factor)},${Math.ceil(height / factor)}/0/default.jpg`;
        if (stale.delete(url)) continue;
        const tile = Object.assign(new Image(), { src: url, alt: "" });
        const [across, down] = [100 / this.width, 100 / this.height];
        Object.assign(tile.style, { inset: "auto", left: `${x * across}%`, top: `${y * down}%`, width: `${width * across}%`, height: `${height * down}%` });
        this.tiles.set(url, this.element.appendChild(tile));
      }
    }
    for (const [url, tile] of stale) {
      tile.remove();
      this.tiles.delete(url);
    }
  }
}

/** The open pages, which can be zoomed and dragged together. */
class Stage {
  /** @param {HTMLElement} element @param {Leaf[]} leaves */
  constructor(element, leaves) {
    this.element = element;
    this.leaves = leaves;
    this.sheet = /** @type {HTMLElement} */ (element.querySelector(".sheet"));
    this.height = Math.max(...leaves.map((leaf) => leaf.height));
    this.width = leaves.reduce((sum, leaf) => sum + leaf.width * this.height / leaf.height, 0);
    this.scale = this.left = this.top = this.timer = 0;
    /** @type {Map<number, {x: number, y: number}>} */
    this.pointers = new Map();
    element.classList.add("zoomable");
    element.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY), 100) / 300), this.point(event));
    });
    element.addEventListener("dblclick", (event) => this.zoom(2, this.point(event)));
    element.addEventListener("pointerdown", (event) => {
      element.setPointerCapture(event.pointerId);
      this.pointers.set(event.pointerId, this.point(event));
    });
    element.addEventListener("pointermove", (event) => this.drag(event));
    element.addEventListener("lostpointercapture", (event) => this.pointers.delete(event.pointerId));
    new ResizeObserver(() => this.fit()).observe(element);
    this.fit();
  }

  /** @param {MouseEvent} event */
  point(event) {
    const box = this.element.getBoundingClientRect();
    return { x: event.clientX - box.left, y: event.clientY - box.top };
  }

  fitting() {
    return Math.min(this.element.clientWidth / this.width, this.element.clientHeight / this.height);
  }

  fit() {
    this.scale = this.fitting();
    this.pan(0, 0);
  }

  /** @param {number} factor @param {{x: number, y: number}} around */
  zoom(factor, around = { x: this.element.clientWidth / 2, y: this.element.clientHeight / 2 }) {
    const scale = Math.min(Math.max(this.scale * factor, this.fitting()), Math.max(4, this.fitting()));
    const change = scale / this.scale - 1;
    this.scale = scale;
    this.pan((this.left - around.x) * change, (this.top - around.y) * change);
  }

  /** One finger drags, and two pinch. @param {PointerEvent} event */
  drag(event) {
    const before = this.pointers.get(event.pointerId);
    if (!before) return;
    const now = this.point(event);
    const other = [...this.pointers.values()].find((pointer) => pointer !== before);
    this.pointers.set(event.pointerId, now);
    if (other) {
      this.zoom(Math.hypot(now.x - other.x, now.y - other.y) / (Math.hypot(before.x - other.x, before.y - other.y) || 1), other);
    } else {
      this.pan(now.x - before.x, now.y - before.y);
    }
  }

  /** @param {number} right @param {number} down */
  pan(right, down) {
    /** @type {(start: number, spare: number) => number} */
    const within = (start, spare) => (spare >= 0 ? spare / 2 : Math.min(0, Math.max(spare, start)));
    const [width, height] = [this.width * this.scale, this.height * this.scale];
    this.left = within(this.left + right, this.element.clientWidth - width);
    this.top = within(this.top + down, this.element.clientHeight - height);
    Object.assign(this.sheet.style, { inset: "auto", left: `${this.left}px`, top: `${this.top}px`, width: `${width}px`, height: `${height}px` });
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.leaves.forEach((leaf) => leaf.sharpen(this.element.getBoundingClientRect())), 120);
  }
}

/** @type {Stage | undefined} */
let stage;
let latestTurn = 0;
/** Held, so that the browser keeps them at hand. @type {Map<string, HTMLImageElement>} */
let fetched = new Map();

async function prepare() {
  stage = undefined;
  reader.querySelector(".tools")?.removeAttribute("hidden");
  reader.querySelector("#full-screen")?.toggleAttribute("hidden", !document.fullscreenEnabled);
  showPlace();
  const element = document.getElementById("stage");
  const images = [...reader.querySelectorAll(".leaf > img")].filter((image) => image instanceof HTMLImageElement);
  if (element && (await Promise.all(images.map((image) => image.decode())).then(() => element.isConnected, () => false))) {
    stage = new Stage(element, images.map((image) => new Leaf(/** @type {HTMLElement} */ (image.parentElement), image)));
    fetchAhead(element);
  }
}

/** One at a time, and only while this page lies open, so that nothing on screen waits for them.
 * @param {HTMLElement} element */
async function fetchAhead(element) {
  const urls = element.dataset.ahead?.split(" ").filter(Boolean) ?? [];
  fetched = new Map([...fetched].filter(([url]) => urls.includes(url)));
  for (const url of urls) {
    if (!element.isConnected) return;
    const image = fetched.get(url) ?? Object.assign(new Image(), { fetchPriority: "low", src: url });
    fetched.set(url, image);
    await image.decode().catch(() => {});
  }
}

/** Scrolls the lists to the open page, and the text to its first hit. */
function showPlace() {
  /** @type {(selector: string) => HTMLElement | null} */
  const find = (selector) => reader.querySelector(selector);
  const [sidebar, strip, current] = [".sidebar", ".thumbnails", ".thumbnails [aria-current]"].map(find);
  if (!sidebar || !strip || !current) return;
  if (!find(".hits")) sidebar.scrollTop = current.offsetTop + current.offsetHeight * 2 - sidebar.clientHeight;
  strip.scrollLeft = current.offsetLeft - strip.clientWidth / 2;
  for (const [list, place] of [[find(".hits"), find(".hits [aria-current]")], [find(".transcript"), find(".transcript mark")]]) {
    if (list && place) list.scrollTop = place.offsetTop - list.clientHeight / 3;
  }
}

/** The address of another page, read in the same manner. @param {string} number */
function addressOf(number) {
  const url = new URL(location.href);
  url.searchParams.set("page", number);
  return url.href;
}

/** Swaps in another page without leaving full screen. If that fails, the browser goes there and shows why.
 * @param {string} url @param {boolean} isNew */
async function turnTo(url, isNew = true) {
  const turn = ++latestTurn;
  const html = await fetch(url).then((response) => (response.ok ? response.text() : ""), () => "");
  if (turn !== latestTurn) return;
  const page = new DOMParser().parseFromString(html, "text/html");
  const next = page.getElementById("reader");
  if (!next) return location.assign(url);
  const focused = reader.contains(document.activeElement) ? document.activeElement?.id : undefined;
  if (isNew) history.pushState(null, "", url);
  // Media elements that were parsed in another document never begin to load.
  reader.replaceChildren(...document.importNode(next, true).childNodes);
  reader.className = next.className;
  document.title = page.title;
  if (focused !== undefined) {
    /** @type {HTMLElement | null} */ (document.getElementById(focused) ?? reader.querySelector("[aria-current]"))?.focus({ preventScroll: true });
  }
  await prepare();
}

/** @type {Record<string, () => unknown>} */
const actions = {
  "zoom-in": () => stage?.zoom(1.5),
  "zoom-out": () => stage?.zoom(1 / 1.5),
  fit: () => stage?.fit(),
  "full-screen": () => (document.fullscreenElement ? document.exitFullscreen() : reader.requestFullscreen()),
};

const turnsLeftwards = document.querySelector(".turner")?.getAttribute("dir") === "rtl";

/** @type {Record<string, () => unknown>} */
const keys = {
  ArrowLeft: () => document.getElementById(turnsLeftwards ? "next" : "previous")?.click(),
  ArrowRight: () => document.getElementById(turnsLeftwards ? "previous" : "next")?.click(),
  Home: () => turnTo(addressOf("1")),
  End: () => turnTo(addressOf(document.getElementById("number")?.getAttribute("max") ?? "1")),
  ArrowUp: () => stage?.pan(0, 80),
  ArrowDown: () => stage?.pan(0, -80),
  ShiftArrowLeft: () => stage?.pan(80, 0),
  ShiftArrowRight: () => stage?.pan(-80, 0),
  "+": actions["zoom-in"],
  "=": actions["zoom-in"],
  "-": actions["zoom-out"],
  0: actions.fit,
  f: actions["full-screen"],
};

reader.addEventListener("click", (event) => {
  const target = /** @type {Element} */ (event.target).closest("button, a[href^='?page=']");
  if (target instanceof HTMLAnchorElement && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    turnTo(target.href);
  } else if (target) {
    actions[target.id]?.();
  }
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

addEventListener("popstate", () => turnTo(location.href, false));
prepare();
