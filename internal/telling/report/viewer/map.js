// The map: when it is drawn, and what lies under the pointer.

class NetworkMap {
  /**
   * @param {Model} model @param {Choices} choices @param {AbortSignal} closed
   * @param {(x: number, y: number) => void} clicked
   */
  constructor(model, choices, closed, clicked) {
    this.model = model;
    this.choices = choices;
    this.canvas = /** @type {HTMLCanvasElement} */ (find("#map canvas"));
    this.pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
    this.view = new View(model.bounds, model.step);
    /** The last full frame of a slow map, which stands in for it while it moves. */
    this.still = { image: document.createElement("canvas"), dx: 0, dy: 0, scale: 1, slow: false };
    this.timer = this.frame = 0;
    steer(this.canvas, this.view, {
      moved: () => this.moved(),
      clicked,
      hovered: (x, y) => this.hovered(x, y),
    });
    this.canvas.addEventListener("pointerleave", () => {
      find("#tip").hidden = true;
    });
    this.resize();
    this.view.showAll();
    const observer = new ResizeObserver(() => this.resize() && this.draw());
    observer.observe(find("#map"));
    closed.addEventListener("abort", () => observer.disconnect());
  }

  /** Keeps the middle of the view in the middle. @returns {boolean} whether the size changed */
  resize() {
    const view = this.view,
      width = Math.max(this.canvas.clientWidth, 1),
      height = Math.max(this.canvas.clientHeight, 1);
    if (width === view.width && height === view.height) return false;
    const seen = view.visible(),
      zoom = view.scale / view.wholeScale();
    Object.assign(view, { width, height });
    view.centre(seen, zoom * view.wholeScale());
    return true;
  }

  clear() {
    this.canvas.width = Math.round(this.view.width * devicePixelRatio);
    this.canvas.height = Math.round(this.view.height * devicePixelRatio);
    this.pen.scale(devicePixelRatio, devicePixelRatio);
  }

  draw() {
    const { view, still, canvas } = this,
      began = performance.now();
    clearTimeout(this.timer);
    cancelAnimationFrame(this.frame);
    this.clear();
    new Painter(this.pen, this.model, view, this.choices).paint();
    Object.assign(still.image, { width: canvas.width, height: canvas.height })
      .getContext("2d")
      ?.drawImage(canvas, 0, 0);
    Object.assign(still, { dx: view.dx, dy: view.dy, scale: view.scale, slow: performance.now() - began > 25 });
    canvas.dataset.zoom = (view.scale / view.wholeScale()).toFixed(2);
  }

  moved() {
    find("#tip").hidden = true;
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => {
      const { view, still } = this,
        factor = view.scale / still.scale;
      if (!still.slow) return this.draw();
      this.clear();
      this.pen.drawImage(
        still.image,
        view.dx - still.dx * factor,
        view.dy - still.dy * factor,
        view.width * factor,
        view.height * factor,
      );
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.draw(), 140);
    });
  }

  /** @param {Iterable<number>} nodes */
  show(nodes) {
    this.view.show(this.model.boxOf(nodes));
    this.draw();
  }

  /** @param {number} x @param {number} y @returns {number} the visible path within a few pixels, or -1 */
  pathAt(x, y) {
    return this.choices.layers.paths ? this.courseAt(x, y, this.model.paths, this.model.boxes) : -1;
  }

  /** @param {number} x @param {number} y @returns {number} the visible link within a few pixels, or -1 */
  linkAt(x, y) {
    return this.choices.layers.load ? this.courseAt(x, y, this.model.courses, []) : -1;
  }

  /** @param {number} x @param {number} y @returns {number} the arc within a few pixels, or -1 */
  arcAt(x, y) {
    return this.courseAt(x, y, this.model.arcs.courses(), []);
  }

  /**
   * @param {number} x
   * @param {number} y
   * @param {Int32Array[]} courses
   * @param {Box[]} boxes  around them, if known
   * @returns {number}
   */
  courseAt(x, y, courses, boxes) {
    const { dx, dy, scale } = this.view,
      { x: xs, y: ys } = this.model,
      px = (x - dx) / scale,
      py = (y - dy) / scale;
    let best = -1,
      least = 7 / scale;
    courses.forEach((points, c) => {
      const box = boxes[c];
      if (box && (px < box.left - least || px > box.right + least || py < box.top - least || py > box.bottom + least))
        return;
      for (let i = 1; i < points.length; i++) {
        const u = points[i - 1],
          across = xs[points[i]] - xs[u],
          down = ys[points[i]] - ys[u];
        const along = clamp(((px - xs[u]) * across + (py - ys[u]) * down) / (across * across + down * down || 1), 0, 1);
        const distance = Math.hypot(xs[u] + along * across - px, ys[u] + along * down - py);
        if (distance < least) [best, least] = [c, distance];
      }
    });
    return best;
  }

  /**
   * @param {number} x
   * @param {number} y
   * @param {number} reach  in pixels
   * @returns {number} the nearest node within it, or -1
   */
  nodeAt(x, y, reach) {
    const { dx, dy, scale } = this.view,
      { x: xs, y: ys } = this.model,
      px = (x - dx) / scale,
      py = (y - dy) / scale;
    let best = -1,
      least = (reach / scale) ** 2;
    for (let v = 0; v < xs.length; v++) {
      const square = (xs[v] - px) * (xs[v] - px) + (ys[v] - py) * (ys[v] - py);
      if (square < least && this.model.isNode(v)) [best, least] = [v, square];
    }
    return best;
  }

  /** @param {number} x @param {number} y */
  hovered(x, y) {
    const { model } = this,
      tip = find("#tip"),
      path = this.pathAt(x, y),
      node = this.nodeAt(x, y, 7);
    const link = node < 0 ? this.linkAt(x, y) : -1,
      arc = node < 0 && link < 0 && model.arcs.size <= 50000 ? this.arcAt(x, y) : -1;
    tip.textContent = [
      model.labels[node],
      path >= 0 && `${model.noun} ${model.names[path]}`,
      link >= 0 && `${model.linkName(link)}: ${model.describeLoad(link)}`,
      arc >= 0 && model.arcs.title(arc),
    ]
      .filter(Boolean)
      .join("\n");
    tip.hidden = !tip.textContent;
    tip.style.left = `${Math.min(x + 14, this.view.width - tip.offsetWidth - 4)}px`;
    tip.style.top = `${Math.min(y + 14, this.view.height - tip.offsetHeight - 4)}px`;
  }
}
