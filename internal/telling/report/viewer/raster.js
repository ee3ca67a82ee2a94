// Paints what is too plentiful for strokes, a pixel at a time.

/** @param {ImageData} image @returns {OffscreenCanvas} */
function canvasOf(image) {
  const canvas = new OffscreenCanvas(image.width, image.height);
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

/** A pale colour, far from those of the cells with nearby numbers. @param {number} cell @returns {number[]} */
function tint(cell) {
  const hue = 0.6 + cell * 2.399963;
  return [0, 2.094, 4.189].map((turn) => 243 + 11 * Math.cos(hue + turn));
}

/**
 * Gives each pixel the region of the nearest node, with overlaps hatched. The borders come apart, to lie over a crowd
 * of paths.
 * @param {Model} model
 * @param {Int32Array} cells
 * @param {View} view
 * @returns {{areas: OffscreenCanvas, borders: OffscreenCanvas}}
 */
function paintRegions(model, cells, view) {
  const width = Math.ceil(view.width),
    height = Math.ceil(view.height),
    areas = new ImageData(width, height),
    borders = new ImageData(width, height);
  const nearest = nearestNodes(
    model,
    view,
    width,
    height,
    Math.max(model.step * view.scale * (model.x.length < 200 ? 0.9 : 1.4), 2.5),
  );
  /** @type {number[][]} */
  const tints = [];
  for (let y = 0, i = 0; y < height; y++) {
    for (let x = 0; x < width; x++, i++) {
      const v = nearest[i];
      if (v < 0) continue;
      const cell = cells[v],
        west = x > 0 ? nearest[i - 1] : -1,
        north = y > 0 ? nearest[i - width] : -1;
      const border = (west >= 0 && cells[west] !== cell) || (north >= 0 && cells[north] !== cell);
      const shade = model.roles[v] & Role.overlap ? ((x + y) % 6 === 0 ? 0.8 : 0.965) : 1;
      const colour = (tints[cell] ??= tint(cell));
      for (let k = 0; k < 3; k++) areas.data[4 * i + k] = colour[k] * shade;
      areas.data[4 * i + 3] = 255;
      if (border) borders.data.set([27, 36, 48, 255], 4 * i);
    }
  }
  return { areas: canvasOf(areas), borders: canvasOf(borders) };
}

/**
 * Returns each pixel's nearest node within reach, or -1, by passing candidates on in two sweeps (Danielsson, 1980).
 * @param {Model} model
 * @param {View} view
 * @param {number} width
 * @param {number} height
 * @param {number} reach
 * @returns {Int32Array}
 */
function nearestNodes({ x: xs, y: ys, roles }, { dx, dy, scale }, width, height, reach) {
  const nearest = new Int32Array(width * height).fill(-1),
    squares = new Float32Array(width * height).fill(reach * reach);
  /** @type {(v: number, x: number, y: number) => void} */
  const offer = (v, x, y) => {
    const i = y * width + x;
    if (v < 0 || v === nearest[i]) return;
    const across = xs[v] * scale + dx - x,
      down = ys[v] * scale + dy - y,
      square = across * across + down * down;
    if (square < squares[i]) {
      squares[i] = square;
      nearest[i] = v;
    }
  };
  for (let v = 0; v < xs.length; v++) {
    if (roles[v] & Role.bend) continue;
    offer(v, clamp(xs[v] * scale + dx, 0, width - 1) | 0, clamp(ys[v] * scale + dy, 0, height - 1) | 0);
  }
  for (const way of [1, -1]) {
    for (let y = way > 0 ? 0 : height - 1, row = 0; row < height; y += way, row++) {
      for (let x = 0; x < width; x++) {
        if (row > 0) offer(nearest[(y - way) * width + x], x, y);
        if (x > 0) offer(nearest[y * width + x - 1], x, y);
      }
      for (let x = width - 2; x >= 0; x--) offer(nearest[y * width + x + 1], x, y);
    }
  }
  return nearest;
}

/**
 * Shades each pixel by how many arcs pass it, from a few points of each.
 * @param {Model} model @param {Int32Array} arcs @param {View} view @returns {OffscreenCanvas}
 */
function paintArcs({ x: xs, y: ys, from, to }, arcs, { dx, dy, scale, ...size }) {
  const width = Math.ceil(size.width),
    height = Math.ceil(size.height),
    hits = new Float32Array(width * height);
  const mostPoints = Math.ceil(1e7 / arcs.length);
  for (let k = 0; k < arcs.length; k++) {
    const u = from[arcs[k]],
      v = to[arcs[k]],
      across = (xs[v] - xs[u]) * scale,
      down = (ys[v] - ys[u]) * scale;
    const length = Math.max(Math.abs(across), Math.abs(down)),
      points = Math.min(Math.ceil(length), mostPoints);
    for (let point = 0; point < points; point++) {
      const along = (point + ((k * 0.618) % 1)) / points,
        x = xs[u] * scale + dx + across * along,
        y = ys[u] * scale + dy + down * along;
      if (x >= 0 && y >= 0 && x < width && y < height) hits[(y | 0) * width + (x | 0)] += length / points;
    }
  }
  // The less of the picture the arcs cover, the darker they can be without hiding the paths.
  const covered = hits.reduce((pixels, hit) => pixels + Number(hit > 0), 1) / hits.length;
  const darkest = arcs.length > hits.length ? 16 : clamp(14 / covered, 34, 130);
  const image = new ImageData(width, height);
  for (let i = 0; i < hits.length; i++) {
    image.data[4 * i] = 110;
    image.data[4 * i + 1] = 122;
    image.data[4 * i + 2] = 145;
    image.data[4 * i + 3] = Math.min(hits[i] * Math.max(darkest, 34), darkest);
  }
  return canvasOf(image);
}
