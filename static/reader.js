// @ts-check
// Adds zoom, keys and turning pages in place to the reader, which works without any of it.

const TILE = 512;
const reader = /** @type {HTMLElement} */ (document.getElementById("reader"));

/** A page that can be zoomed and dragged. Sharper tiles are laid over it as they are needed. */
class Stage {
  /** @param {HTMLElement} element @param {HTMLImageElement} image */
  constructor(element, image) {
    this.element = element;
    this.image = image;
    this.sheet = /** @type {HTMLElement} */ (image.parentElement);
    this.width = Number(element.dataset.width) || image.naturalWidth;
    this.height = Number(element.dataset.height) || image.naturalHeight;
    this.scale = this.left = this.top = this.timer = 0;
    /** @type {Map<string, HTMLImageElement>} */
    this.tiles = new Map();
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
    Object.assign(this.sheet.style, { left: `${this.left}px`, top: `${this.top}px`, width: `${width}px`, height: `${height}px` });
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.sharpen(), 120);
  }

  /** Asks the IIIF service for the tiles in sight, if the page image has too few pixels for the screen. */
  sharpen() {
    const density = Math.min(this.scale * devicePixelRatio, 1);
    const isNeeded = this.element.dataset.service && this.element.isConnected && density * this.width > this.image.naturalWidth * 1.1;
    const factor = 2 ** Math.floor(Math.log2(1 / density));
    const step = TILE * factor;
    /** @type {(offset: number, visible: number, whole: number) => number[]} */
    const starts = (offset, visible, whole) => {
      const first = Math.floor(Math.max(0, -offset / this.scale) / step);
      const last = Math.ceil(Math.min(whole, (visible - offset) / this.scale) / step);
      return Array.from({ length: isNeeded ? last - first : 0 }, (_, index) => (first + index) * step);
    };
    const stale = new Map(this.tiles);
    for (const y of starts(this.top, this.element.clientHeight, this.height)) {
      for (const x of starts(this.left, this.element.clientWidth, this.width)) {
        const [width, height] = [Math.min(step, this.width - x), Math.min(step, this.height - y)];
        const url = `${this.element.dataset.service}/${x},${y},${width},${height}/${Math.ceil(width / factor)},${Math.ceil(height / factor)}/0/default.jpg`;
        if (stale.delete(url)) continue;
        const tile = Object.assign(new Image(), { src: url, alt: "" });
        const [across, down] = [100 / this.width, 100 / this.height];
        Object.assign(tile.style, { left: `${x * across}%`, top: `${y * down}%`, width: `${width * across}%`, height: `${height * down}%` });
        this.tiles.set(url, this.sheet.appendChild(tile));
      }
    }
    for (const [url, tile] of stale) {
      tile.remove();
      this.tiles.delete(url);
    }
  }
}

/** @type {Stage | undefined} */
let stage;
let latestTurn = 0;

async function prepare() {
  stage = undefined;
  reader.querySelector(".tools")?.removeAttribute("hidden");
  reader.querySelector("#full-screen")?.toggleAttribute("hidden", !document.fullscreenEnabled);
  const [sidebar, strip, current] = [".sidebar", ".thumbnails", "[aria-current]"].map((selector) => /** @type {HTMLElement} */ (reader.querySelector(selector)));
  sidebar.scrollTop = current.offsetTop + current.offsetHeight * 2 - sidebar.clientHeight;
  strip.scrollLeft = current.offsetLeft - strip.clientWidth / 2;
  const element = document.getElementById("stage");
  const image = element?.querySelector("img");
  if (element && image && (await image.decode().then(() => element.isConnected, () => false))) {
    stage = new Stage(element, image);
  }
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
  Home: () => turnTo("?page=1"),
  End: () => turnTo(`?page=${document.getElementById("number")?.getAttribute("max")}`),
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
  const action = (event.shiftKey && keys[`Shift${event.key}`]) || keys[event.key];
  if (action && !isTaken) {
    event.preventDefault();
    action();
  }
});

addEventListener("popstate", () => turnTo(location.href, false));
prepare();
