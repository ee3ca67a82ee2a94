// Names the nodes of a frame, clear of each other and over as little of the paths as it can.

/** @param {Box} box @param {Box[]} others @returns {number} how many of them it touches */
function touched(box, others) {
  return others.filter((t) => t.left < box.right && box.left < t.right && t.top < box.bottom && box.top < t.bottom)
    .length;
}

class Labeller {
  /** @param {Painter} painter */
  constructor(painter) {
    this.painter = painter;
    const { width, height } = painter.view;
    /** @type {Box[]} what labels must not cover, from the start the buttons and the scale bar */
    this.taken = [
      { left: width - 50, top: 0, right: width, bottom: 120 },
      { left: 0, top: height - 30, right: 140, bottom: height },
    ];
    /** @type {Box[]} points of paths, which labels had better not cover */
    this.trail = [];
    /** @type {number[][]} the nodes, where they are few */
    this.dots = [];
  }

  /**
   * Names the nodes that matter most first.
   * @param {number[]} nodes  those in sight, if few
   * @param {number[]} marked
   */
  paint(nodes, marked) {
    const { model, choices } = this.painter,
      roomy = nodes.length > 0 && nodes.length <= 120;
    const chosen =
      choices.path >= 0 ? model.paths[choices.path] : choices.link >= 0 ? model.courses[choices.link] : null;
    const urgent = marked.filter((v) => model.roles[v] & (Role.blocked | Role.shared)).slice(0, 40);
    const strong = new Set([
      choices.node,
      ...(chosen ? endsOf(chosen) : []),
      ...urgent,
      ...(marked.length <= 16 ? marked : []),
    ]);
    strong.delete(-1);
    for (const v of roomy ? nodes : []) {
      const [x, y] = this.painter.at(v);
      this.dots.push([x, y]);
      this.taken.push({ left: x - 4, top: y - 4, right: x + 4, bottom: y + 4 });
    }
    if (nodes.length > 0) this.traceTrail(choices.layers.paths ? model.paths : chosen ? [chosen] : []);
    for (const v of strong) this.label(v, "600", INK);

    // Numbers say little on a map, so they wait until there is room for them all.
    const all = roomy && (nodes.length <= 40 || model.x.length <= 200);
    const named = (all ? nodes : model.places).filter(
      (v) => !strong.has(v) && this.painter.sees(v) && !model.arcs.repeats.has(v),
    );
    const passed = new Set(chosen);
    named.sort((u, v) => Number(passed.has(v)) - Number(passed.has(u)));
    for (const onPath of [Role.onPath, 0]) {
      for (const v of named.filter((u) => (model.roles[u] & Role.onPath) === onPath).slice(0, 400)) {
        this.label(v, "400", onPath ? "#344054" : "#7a8496", roomy ? 0 : onPath ? 8 : 22);
      }
    }
  }

  /** @param {Int32Array[]} paths */
  traceTrail(paths) {
    const { painter } = this;
    for (const points of paths) {
      for (let i = 1; i < points.length && this.trail.length < 5000; i++) {
        if (!painter.sees(points[i - 1]) && !painter.sees(points[i])) continue;
        const [x0, y0] = painter.at(points[i - 1]),
          [x1, y1] = painter.at(points[i]);
        const samples = Math.min(Math.hypot(x1 - x0, y1 - y0) / 5, 200);
        for (let k = 0; k < samples; k++) {
          const x = x0 + ((x1 - x0) * k) / samples,
            y = y0 + ((y1 - y0) * k) / samples;
          this.trail.push({ left: x - 2, top: y - 2, right: x + 2, bottom: y + 2 });
        }
      }
    }
  }

  /**
   * Names a node on the free side of it that hides the least of the paths.
   * @param {number} v @param {string} weight @param {string} colour @param {number} [room]  to keep from other names
   */
  label(v, weight, colour, room = 0) {
    const { pen, model, view } = this.painter,
      name = shortened(model.labels[v], 28),
      [x, y] = this.painter.at(v);
    pen.font = `${weight} ${view.width < 500 ? 11 : 12}px system-ui, sans-serif`;
    const width = pen.measureText(name).width,
      gap = weight === "400" ? 8 : 11;
    const corners = [
      [gap, -7],
      [-gap - width, -7],
      [-width / 2, -gap - 13],
      [-width / 2, gap],
      [6, -19],
      [6, 6],
      [-6 - width, -19],
      [-6 - width, 6],
    ];
    /** @type {(b: Box, point: number[]) => number} */
    const away = (b, [px, py]) => Math.hypot(px - clamp(px, b.left, b.right), py - clamp(py, b.top, b.bottom));
    /** @type {(b: Box) => number} how many other nodes a name there would seem to belong to */
    const rivals = (b) => this.dots.filter((dot) => away(b, dot) < away(b, [x, y]) - 0.5).length;
    /** @type {(b: Box) => number} */
    const harm = (b) => 100 * rivals(b) + touched(b, this.trail);
    const [box] = corners
      .map(([dx, dy]) => ({ left: x + dx, top: y + dy, right: x + dx + width, bottom: y + dy + 13 }))
      .filter((b) => b.left > 0 && b.right < view.width && b.top > 0 && b.bottom < view.height)
      .filter(
        (b) =>
          !touched(
            { left: b.left - room, top: b.top - room, right: b.right + room, bottom: b.bottom + room },
            this.taken,
          ),
      )
      .sort((a, b) => harm(a) - harm(b));
    if (!box || (weight === "400" && rivals(box) > 0)) return;
    this.taken.push(box);
    if (room) this.painter.dot(v, 2, colour);
    Object.assign(pen, { strokeStyle: "#fff", lineWidth: 3.5, fillStyle: colour });
    pen.strokeText(name, box.left, box.bottom - 2);
    pen.fillText(name, box.left, box.bottom - 2);
  }
}
