// Unpacks the data that payload.go wrote.

/**
 * @typedef {object} PackedNetwork  Its points are nodes and bends. x, y, from and each course hold differences.
 * @property {number[]} x
 * @property {number[]} y
 * @property {number} step  the length of a typical arc
 * @property {MapScale} scale
 * @property {number[]} roles
 * @property {number[] | null} cells
 * @property {string[]} ids
 * @property {string[] | null} labels
 * @property {number[] | null} from
 * @property {number[] | null} across
 * @property {number[][] | null} paths
 * @property {number[][] | null} links
 * @property {number[][] | null} blocked
 * @property {number[][] | null} shared
 * @property {number[][] | null} earlier
 * @property {number[] | null} earlierRequests
 * @property {number[][] | null} severed
 * @property {number[][] | null} closed
 * @property {string[] | null} arcIds
 * @property {string[] | null} arcNames
 * @property {number[] | null} ways
 * @property {boolean} madeUp
 * @property {boolean} unnamed
 * @property {number} stride
 *
 * @typedef {{size: number, metric: boolean, north: number, degrees: number, narrowing: number}} MapScale
 * @typedef {{name: string, request: number, shares?: string, breaks?: string[], change?: string,
 *   by?: Record<number, string>}} PathFacts
 * @typedef {{id?: string, arc: number, load: number, capacity?: number, paths: number[]}} Link
 * @typedef {{name: string, lengths: number[], low: number[] | null, high: number[] | null}} Weight
 * @typedef {{seconds: number, paths: number, objective: number | null, bound: number, penalty?: number}} Milestone
 * @typedef {{id: number, round: number, kind: string, region?: number, worker: string, start: number, end: number}} Job
 *
 * @typedef {object} Story
 * @property {string} status
 * @property {string} verdict
 * @property {string} reason
 * @property {string} nearest
 * @property {{label: string, value: string, note: string}[]} figures
 * @property {{id: string, title: string, lines: string[]}[]} findings
 * @property {string[]} rules
 *
 * @typedef {object} Payload
 * @property {PackedNetwork} network
 * @property {PathFacts[] | null} paths
 * @property {Link[] | null} links
 * @property {number} moreLinks
 * @property {Weight[] | null} weights
 * @property {string[]} palette
 * @property {boolean} unanswered  any paths are no answer
 * @property {boolean} changed  the paths answer a changed problem
 * @property {number} seconds
 * @property {Milestone[] | null} timeline
 * @property {Job[] | null} jobs
 * @property {Story} [story]
 *
 * @typedef {{left: number, top: number, right: number, bottom: number}} Box
 */

const Role = { start: 1, goal: 2, via: 4, avoided: 8, blocked: 16, onPath: 32, overlap: 64, shared: 128, bend: 256 };
const MARKED = Role.start | Role.goal | Role.via | Role.avoided | Role.blocked | Role.shared;

/** @param {Blob} packed @returns {Response} */
function unzipped(packed) {
  return new Response(packed.stream().pipeThrough(new DecompressionStream("gzip")));
}

/** @param {Int32Array} course @returns {number[]} */
function endsOf(course) {
  return [course[0], course[course.length - 1]];
}

/** @param {string} text @returns {string} without case and accents */
function folded(text) {
  return (/[^ -~]/.test(text) ? text.normalize("NFD").replace(/\p{M}/gu, "") : text).toLowerCase();
}

/** @param {string} text @returns {string} folded, and with any dash as a bare hyphen */
function searchable(text) {
  return folded(text).replace(/ *[-–—→] */g, "-");
}

/** @param {number[] | null} differences @returns {Int32Array} */
function summed(differences) {
  const values = new Int32Array(differences ?? []);
  for (let i = 1; i < values.length; i++) values[i] += values[i - 1];
  return values;
}

/** The network and its paths. */
class Model {
  /** @param {Payload} payload */
  constructor({ network, paths, links, moreLinks, weights, palette, changed }) {
    this.x = summed(network.x);
    this.y = summed(network.y);
    this.step = network.step;
    this.scale = network.madeUp ? null : network.scale;
    this.roles = new Uint16Array(network.roles);
    this.cells = network.cells && new Int32Array(network.cells);
    this.ids = network.ids;
    this.labels = network.labels ?? network.ids;
    this.from = summed(network.from);
    this.to = new Int32Array(network.across ?? []).map((across, a) => this.from[a] + across);
    this.blocked = (network.blocked ?? []).map(summed);
    this.shared = (network.shared ?? []).map(summed);
    this.earlier = (network.earlier ?? []).map(summed);
    this.severed = (network.severed ?? []).map(summed);
    this.closed = (network.closed ?? []).map(summed);
    this.changed = changed;
    this.unnamed = network.unnamed;
    /** What the page calls a path. */
    this.noun = "path";
    this.earlierRequests = network.earlierRequests ?? [];
    this.paths = (network.paths ?? []).map(summed);
    this.about = paths ?? [];
    this.names = this.about.map((path) => path.name);
    this.links = links ?? [];
    /** By link. */
    this.courses = (network.links ?? []).map(summed);
    this.limited = this.links.some((link) => link.capacity);
    this.heaviest = this.links.reduce((most, link) => Math.max(most, link.load), 0);
    this.weights = weights ?? [];
    this.palette = palette;
    this.bounds = this.boxOf(this.x.keys());
    this.boxes = this.paths.map((nodes) => this.boxOf(nodes));
    /** @type {number[]} */
    this.marked = [];
    this.roles.forEach((roles, v) => roles & MARKED && this.marked.push(v));
    this.curved = this.roles.some((roles) => roles & Role.bend);
    this.places = this.findPlaces();
    this.arcs = new Arcs(this, network);
    this.labels = this.arcs.withCorners(this.labels);
    this.caveats = [
      network.madeUp && "The network has no positions, so it is laid out by its shape.",
      network.unnamed && "To keep the map small, nodes off the paths have no names, and arcs off them are straight.",
      network.stride > 1 && `Of the arcs off the paths, one in ${network.stride} is drawn.`,
      moreLinks > 0 && `The load of ${count(moreLinks, "emptier link")} is left out.`,
    ]
      .filter(Boolean)
      .join(" ");
  }

  /** Marks some nodes, and no others. @param {[number, number][]} marks  each a node and a role */
  mark(marks) {
    for (const v of this.marked) this.roles[v] &= ~MARKED;
    for (const [v, role] of marks) this.roles[v] |= role;
    this.marked = [...new Set(marks.map(([v]) => v))];
  }

  /** @param {number} point @returns {boolean} */
  isNode(point) {
    return !(this.roles[point] & Role.bend);
  }

  /** @returns {number[]} the nodes whose names are words, not codes, with the busiest first */
  findPlaces() {
    const places = [],
      degrees = new Uint16Array(this.x.length);
    for (let v = 0; v < this.x.length; v++) {
      if (!/\d/.test(this.labels[v]) && /\p{L}/u.test(this.labels[v])) places.push(v);
    }
    for (let a = 0; a < this.from.length; a++) (degrees[this.from[a]]++, degrees[this.to[a]]++);
    return places.sort((u, v) => degrees[v] - degrees[u]);
  }

  /** @param {number} link @returns {number} how full it is, rounded down; NaN if it has no limit */
  percent(link) {
    return Math.floor((100 * this.links[link].load) / (this.links[link].capacity ?? NaN) + 1e-7);
  }

  /** @param {number} link @returns {string} */
  linkName(link) {
    return this.arcs.nameAlong(this.links[link].arc, this.courses[link]);
  }

  /** @param {number} link @returns {string} */
  describeLoad(link) {
    const { load, capacity } = this.links[link];
    return `load ${number(load)}${capacity ? ` of ${number(capacity)} (${this.percent(link)}%)` : ""}`;
  }

  /** @param {Iterable<number>} nodes @returns {Box} */
  boxOf(nodes) {
    const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
    for (const v of nodes) {
      box.left = Math.min(box.left, this.x[v]);
      box.right = Math.max(box.right, this.x[v]);
      box.top = Math.min(box.top, this.y[v]);
      box.bottom = Math.max(box.bottom, this.y[v]);
    }
    return box;
  }

  /** @param {number} path @returns {string} */
  colour(path) {
    return this.palette[path % this.palette.length];
  }

  /**
   * Finds the nodes whose id or label holds a text, whatever its case and accents, exact matches first,
   * and the paths and links that hold it in their name or touch such a node.
   * @param {string} query @returns {{nodes: number[], paths: number[], links: number[]}}
   */
  search(query) {
    const wanted = searchable(query),
      matched = new Uint8Array(this.ids.length);
    /** @type {number[][]} */
    const [exact, partial] = [[], []];
    this.ids.forEach((id, v) => {
      const byID = searchable(id),
        byLabel = this.labels === this.ids ? byID : searchable(this.labels[v]);
      if (byID.includes(wanted) || byLabel.includes(wanted)) {
        matched[v] = 1;
        (byID === wanted || byLabel === wanted ? exact : partial).push(v);
      }
    });
    /** @type {(name: string, course: Int32Array) => boolean} */
    const fits = (name, course) => searchable(name).includes(wanted) || course.some((v) => matched[v]);
    return {
      nodes: exact.concat(partial),
      paths: [...this.paths.keys()].filter((p) => fits(this.names[p], this.paths[p])),
      links: [...this.links.keys()].filter((l) =>
        fits(`${this.links[l].id ?? ""}\n${this.linkName(l)}`, this.courses[l]),
      ),
    };
  }
}
