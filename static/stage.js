// @ts-check
// Draws the open pages as a viewport says, and turns gestures into changes of that viewport.

const TILE = 512;
/** So many pixels of the screen may show one of the master. */
const GREATEST_SCALE = 4;
const SWIPE_PIXELS = 50;

/** @typedef {{x: number, y: number}} Point */
/** @typedef {{left: number, top: number, right: number, bottom: number}} Area */

/**
 * How the reader looks at a page. It means the same for pages and screens of any size.
 * @typedef {object} Viewport
 * @property {number} zoom 1 fits the page.
 * @property {Point} centre The place in the middle of the stage, in fractions of the unrotated sheet.
 * @property {number} rotation In degrees, clockwise.
 */

/** @type {Viewport} */
export const FITTED = { zoom: 1, centre: { x: 0.5, y: 0.5 }, rotation: 0 };

/** @param {number} value @param {number} least @param {number} most */
export function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}

/** @param {Point} one @param {Point} other */
function distance(one, other) {
  return Math.hypot(one.x - other.x, one.y - other.y);
}

/** The starts of the tiles that a stretch touches. @param {number} from @param {number} until @param {number} step */
function tileStarts(from, until, step) {
  const starts = [];
  for (let start = Math.floor(from / step) * step; start < until; start += step) starts.push(start);
  return starts;
}

/** One page's image. Sharper tiles are laid over it as they are needed. */
class Leaf {
  /** @param {HTMLImageElement} image */
  constructor(image) {
    this.image = image;
    this.element = /** @type {HTMLElement} */ (image.parentElement);
    this.width = Number(this.element.dataset.width) || image.naturalWidth;
    this.height = Number(this.element.dataset.height) || image.naturalHeight;
    /** @type {Map<string, HTMLImageElement>} */
    this.tiles = new Map();
    // Facing pages get one height.
    this.element.style.flexGrow = `${(1000 * this.width) / this.height}`;
  }

  /** The tiles in sight, in pixels of the master. There are none while the page image has enough pixels for the screen.
   * @param {Area} sight In pixels of the sheet. */
  neededTiles(sight) {
    const scale = this.element.offsetWidth / this.width;
    const density = Math.min(scale * devicePixelRatio, 1);
    if (!this.element.dataset.service || density * this.width <= this.image.naturalWidth * 1.1) return [];
    const factor = 2 ** Math.floor(Math.log2(1 / density));
    const step = TILE * factor;
    const across = (/** @type {number} */ x) => clamp((x - this.element.offsetLeft) / scale, 0, this.width);
    const down = (/** @type {number} */ y) => clamp(y / scale, 0, this.height);
    if (across(sight.left) === across(sight.right)) return [];
    const tiles = [];
    for (const y of tileStarts(down(sight.top), down(sight.bottom), step)) {
      for (const x of tileStarts(across(sight.left), across(sight.right), step)) {
        tiles.push({ x, y, width: Math.min(step, this.width - x), height: Math.min(step, this.height - y), factor });
      }
    }
    return tiles;
  }

  /** @param {Area} sight */
  sharpen(sight) {
    const stale = new Map(this.tiles);
    for (const { x, y, width, height, factor } of this.neededTiles(sight)) {
      const size = `${Math.ceil(width / factor)},${Math.ceil(height / factor)}`;
      const url = `${this.element.dataset.service}/${x},${y},${width},${height}/${size}/0/default.jpg`;
      if (stale.delete(url)) continue;
      const tile = Object.assign(new Image(), { src: url, alt: "" });
      Object.assign(tile.style, {
        inset: "auto",
        left: `${(100 * x) / this.width}%`,
        top: `${(100 * y) / this.height}%`,
        width: `${(100 * width) / this.width}%`,
        height: `${(100 * height) / this.height}%`,
      });
      // The page image shows through, and the next move asks again.
      tile.addEventListener("error", () => this.removeTile(url));
      this.tiles.set(url, this.element.appendChild(tile));
    }
    for (const url of stale.keys()) this.removeTile(url);
  }

  /** @param {string} url */
  removeTile(url) {
    this.tiles.get(url)?.remove();
    this.tiles.delete(url);
  }
}

/** The open pages, which are zoomed, dragged and rotated together. */
export class Stage {
  /**
   * @param {HTMLElement} element
   * @param {HTMLImageElement[]} images They have loaded.
   * @param {Viewport} viewport
   * @param {{moved: (viewport: Viewport) => void, swiped: (direction: "left" | "right") => void}} listener
   */
  constructor(element, images, viewport, listener) {
    this.element = element;
    this.listener = listener;
    this.viewport = viewport;
    this.leaves = images.map((image) => new Leaf(image));
    this.sheet = /** @type {HTMLElement} */ (element.querySelector(".sheet"));
    this.height = Math.max(...this.leaves.map((leaf) => leaf.height));
    this.width = this.leaves.reduce((sum, leaf) => sum + (leaf.width * this.height) / leaf.height, 0);
    this.timer = 0;
    /** @type {Map<number, Point>} */
    this.pointers = new Map();
    /** Where a single finger came down on a page that is not zoomed. @type {Point | undefined} */
    this.swipeStart = undefined;
    element.classList.add("zoomable");
    element.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-clamp(event.deltaY, -100, 100) / 300), this.point(event));
    });
    element.addEventListener("dblclick", (event) => this.zoom(2, this.point(event)));
    element.addEventListener("pointerdown", (event) => this.press(event));
    element.addEventListener("pointermove", (event) => this.drag(event));
    element.addEventListener("pointerup", (event) => this.release(event));
    element.addEventListener("lostpointercapture", (event) => this.pointers.delete(event.pointerId));
    new ResizeObserver(() => this.draw()).observe(element);
    this.draw();
  }

  /** From the middle of the stage. @param {MouseEvent} event */
  point(event) {
    const box = this.element.getBoundingClientRect();
    return { x: event.clientX - box.left - box.width / 2, y: event.clientY - box.top - box.height / 2 };
  }

  /** The stage's size along the axes of the sheet. */
  room() {
    const { clientWidth, clientHeight } = this.element;
    const isSideways = this.viewport.rotation % 180 !== 0;
    return isSideways ? { width: clientHeight, height: clientWidth } : { width: clientWidth, height: clientHeight };
  }

  fittingScale() {
    const room = this.room();
    return Math.min(room.width / this.width, room.height / this.height);
  }

  /** In pixels of the screen. */
  sheetSize() {
    const scale = this.fittingScale() * this.viewport.zoom;
    return { width: this.width * scale, height: this.height * scale };
  }

  /** The viewport's centre, moved so that no edge of the sheet comes further in than it must. */
  centre() {
    const room = this.room();
    const sheet = this.sheetSize();
    const within = (/** @type {number} */ fraction, /** @type {number} */ seen) => (seen >= 1 ? 0.5 : clamp(fraction, seen / 2, 1 - seen / 2));
    const { x, y } = this.viewport.centre;
    return { x: within(x, room.width / sheet.width), y: within(y, room.height / sheet.height) };
  }

  draw() {
    if (!this.element.isConnected) return;
    const { width, height } = this.sheetSize();
    const centre = this.centre();
    const middle = { x: centre.x * width, y: centre.y * height };
    const transform = `rotate(${this.viewport.rotation}deg) translate(${-middle.x}px, ${-middle.y}px)`;
    Object.assign(this.sheet.style, { width: `${width}px`, height: `${height}px`, transform });
    this.element.classList.toggle("zoomed", this.viewport.zoom > 1);
    const room = this.room();
    const sight = {
      left: middle.x - room.width / 2,
      right: middle.x + room.width / 2,
      top: middle.y - room.height / 2,
      bottom: middle.y + room.height / 2,
    };
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.element.isConnected && this.leaves.forEach((leaf) => leaf.sharpen(sight)), 120);
  }

  /** @param {Partial<Viewport>} change */
  change(change) {
    this.viewport = { ...this.viewport, ...change };
    this.viewport.centre = this.centre();
    this.draw();
    this.listener.moved(this.viewport);
  }

  /** The place on the sheet that lies at this distance from the middle of the stage. @param {Point} offset */
  placeAt(offset) {
    const angle = (this.viewport.rotation * Math.PI) / 180;
    const sheet = this.sheetSize();
    const centre = this.centre();
    return {
      x: centre.x + (offset.x * Math.cos(angle) + offset.y * Math.sin(angle)) / sheet.width,
      y: centre.y + (offset.y * Math.cos(angle) - offset.x * Math.sin(angle)) / sheet.height,
    };
  }

  /** @param {number} right @param {number} down */
  pan(right, down) {
    this.change({ centre: this.placeAt({ x: -right, y: -down }) });
  }

  /** @param {number} factor @param {Point} around This point stays where it is. */
  zoom(factor, around = { x: 0, y: 0 }) {
    const zoom = clamp(this.viewport.zoom * factor, 1, Math.max(GREATEST_SCALE / this.fittingScale(), 2));
    const share = 1 - this.viewport.zoom / zoom;
    this.change({ zoom, centre: this.placeAt({ x: around.x * share, y: around.y * share }) });
  }

  /** Moves to the first hit on the open pages, if there is one. */
  showHit() {
    for (const leaf of this.leaves) {
      const hit = leaf.element.querySelector("rect")?.getBBox();
      if (!hit) continue;
      const acrossLeaf = (hit.x + hit.width / 2) / leaf.width;
      const x = (leaf.element.offsetLeft + acrossLeaf * leaf.element.offsetWidth) / this.sheet.offsetWidth;
      return this.change({ centre: { x, y: (hit.y + hit.height / 2) / leaf.height } });
    }
  }

  fit() {
    this.change({ zoom: 1 });
  }

  rotate() {
    this.change({ rotation: (this.viewport.rotation + 90) % 360 });
  }

  /** @param {PointerEvent} event */
  press(event) {
    this.element.setPointerCapture(event.pointerId);
    this.pointers.set(event.pointerId, this.point(event));
    const maySwipe = event.pointerType === "touch" && this.pointers.size === 1 && this.viewport.zoom === 1;
    this.swipeStart = maySwipe ? this.point(event) : undefined;
  }

  /** One finger drags, and two pinch. @param {PointerEvent} event */
  drag(event) {
    const before = this.pointers.get(event.pointerId);
    if (!before) return;
    const now = this.point(event);
    const other = [...this.pointers.values()].find((pointer) => pointer !== before);
    this.pointers.set(event.pointerId, now);
    if (other) {
      this.zoom(distance(now, other) / (distance(before, other) || 1), other);
    } else {
      this.pan(now.x - before.x, now.y - before.y);
    }
  }

  /** @param {PointerEvent} event */
  release(event) {
    if (!this.swipeStart) return;
    const end = this.point(event);
    const across = end.x - this.swipeStart.x;
    const down = end.y - this.swipeStart.y;
    this.swipeStart = undefined;
    if (Math.abs(across) > Math.max(SWIPE_PIXELS, Math.abs(down))) this.listener.swiped(across < 0 ? "left" : "right");
  }
}
