// The part of the network that the map shows, and how the user moves it.

class View {
  /** @param {Box} bounds  of the network @param {number} step  the length of a typical arc */
  constructor(bounds, step) {
    this.bounds = bounds;
    this.step = step;
    this.width = this.height = this.scale = 1;
    /** Where the network's origin lies on the screen. */
    this.dx = this.dy = 0;
  }

  /** @param {Box} box @param {number} margin  in pixels @returns {number} */
  scaleFor(box, margin) {
    const across = Math.max(box.right - box.left, this.step),
      down = Math.max(box.bottom - box.top, this.step);
    return Math.min(Math.max(this.width - 2 * margin, 50) / across, Math.max(this.height - 2 * margin, 50) / down);
  }

  /** @returns {number} */
  wholeScale() {
    return this.scaleFor(this.bounds, clamp(Math.min(this.width, this.height) / 16, 24, 46));
  }

  showAll() {
    this.centre(this.bounds, this.wholeScale());
  }

  /** Shows a box with its surroundings, or all of a network that is legible as a whole. @param {Box} box */
  show(box) {
    const whole = this.wholeScale(),
      close = Math.min(this.scaleFor(box, Math.min(110, this.width / 7, this.height / 7)), 30 / this.step);
    if (close < 1.3 * whole) this.showAll();
    else this.centre(box, close);
  }

  /** @param {Box} box @param {number} scale */
  centre(box, scale) {
    this.scale = scale;
    this.dx = this.width / 2 - ((box.left + box.right) / 2) * scale;
    this.dy = this.height / 2 - ((box.top + box.bottom) / 2) * scale;
  }

  /** Zooms about a point of the screen. @param {number} factor @param {number} [x] @param {number} [y] */
  zoom(factor, x = this.width / 2, y = this.height / 2) {
    const scale = clamp(this.scale * factor, this.wholeScale() / 2, 3000 / this.step);
    this.dx = x - ((x - this.dx) * scale) / this.scale;
    this.dy = y - ((y - this.dy) * scale) / this.scale;
    this.scale = scale;
  }

  /** @param {number} x @param {number} y */
  pan(x, y) {
    this.dx += x;
    this.dy += y;
  }

  /** @returns {Box} what is on the screen, in the network's units */
  visible() {
    const { dx, dy, scale } = this;
    return {
      left: -dx / scale,
      top: -dy / scale,
      right: (this.width - dx) / scale,
      bottom: (this.height - dy) / scale,
    };
  }
}

/**
 * Lets the mouse, fingers and keys move a view.
 * @param {HTMLElement} surface @param {View} view
 * @param {{moved: () => void, clicked: (x: number, y: number) => void, hovered: (x: number, y: number) => void}} on
 */
function steer(surface, view, on) {
  /** @type {Map<number, {x: number, y: number}>} */
  const pointers = new Map();
  let travelled = 0;
  surface.addEventListener("pointerdown", (event) => {
    surface.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
    travelled = pointers.size > 1 ? Infinity : 0;
  });
  surface.addEventListener("pointermove", (event) => {
    const last = pointers.get(event.pointerId),
      x = event.offsetX,
      y = event.offsetY;
    if (!last) return on.hovered(x, y);
    const other = [...pointers.values()].find((pointer) => pointer !== last);
    if (other)
      view.zoom(
        Math.hypot(x - other.x, y - other.y) / (Math.hypot(last.x - other.x, last.y - other.y) || 1),
        other.x,
        other.y,
      );
    else view.pan(x - last.x, y - last.y);
    travelled += Math.hypot(x - last.x, y - last.y);
    pointers.set(event.pointerId, { x, y });
    on.moved();
  });
  surface.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && travelled < 4) on.clicked(event.offsetX, event.offsetY);
  });
  surface.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  surface.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      view.zoom(
        Math.exp(-clamp(event.deltaY * (event.deltaMode ? 30 : 1), -200, 200) / 400),
        event.offsetX,
        event.offsetY,
      );
      on.moved();
    },
    { passive: false },
  );

  /** @type {Record<string, () => void>} */
  const keys = {
    ArrowLeft: () => view.pan(80, 0),
    ArrowRight: () => view.pan(-80, 0),
    ArrowUp: () => view.pan(0, 80),
    ArrowDown: () => view.pan(0, -80),
    "+": () => view.zoom(2),
    "=": () => view.zoom(2),
    "-": () => view.zoom(0.5),
    0: () => view.showAll(),
  };
  surface.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(keys, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
    on.moved();
  });
  for (const [button, key] of [
    ["#zoom-in", "+"],
    ["#zoom-out", "-"],
    ["#zoom-all", "0"],
  ]) {
    find(button).addEventListener("click", () => {
      keys[key]();
      on.moved();
    });
  }
}
