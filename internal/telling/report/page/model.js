// Unpacks the data that payload.go wrote.

/**
 * @typedef {object} PackedNetwork  x, y, from and each path hold differences.
 * @property {number[]} x
 * @property {number[]} y
 * @property {number} step  the length of a typical arc
 * @property {number[]} roles
 * @property {number[] | null} cells
 * @property {string[]} ids
 * @property {string[] | null} labels
 * @property {number[] | null} from
 * @property {number[] | null} across
 * @property {number[][] | null} paths
 * @property {number[] | null} blocked
 * @property {boolean} madeUp
 * @property {boolean} unnamed
 * @property {number} stride
 *
 * @typedef {{name: string, lengths: number[], low: number[] | null, high: number[] | null}} Weight
 * @typedef {{seconds: number, paths: number, objective: number | null, bound: number}} Milestone
 * @typedef {{id: number, round: number, kind: string, region?: number, worker: string, start: number, end: number}} Job
 *
 * @typedef {object} Payload
 * @property {PackedNetwork} network
 * @property {string[]} names
 * @property {Weight[]} weights
 * @property {string[]} palette
 * @property {boolean} unanswered  any paths answer a changed problem
 * @property {number} seconds
 * @property {Milestone[] | null} timeline
 * @property {Job[] | null} jobs
 *
 * @typedef {{left: number, top: number, right: number, bottom: number}} Box
 */

const Role = { start: 1, goal: 2, via: 4, avoided: 8, blocked: 16, onPath: 32, overlap: 64 };
const MARKED = Role.start | Role.goal | Role.via | Role.avoided | Role.blocked;

/** @param {string} base64 @returns {Promise<Payload>} */
function unpack(base64) {
  const text = atob(base64), bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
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
  constructor({ network, names, weights, palette }) {
    this.x = summed(network.x);
    this.y = summed(network.y);
    this.step = network.step;
    this.roles = new Uint8Array(network.roles);
    this.cells = network.cells && new Int32Array(network.cells);
    this.ids = network.ids;
    this.labels = network.labels ?? network.ids;
    this.from = summed(network.from);
    this.to = new Int32Array(network.across ?? []).map((across, a) => this.from[a] + across);
    this.blocked = network.blocked ?? [];
    this.paths = (network.paths ?? []).map(summed);
    this.names = names;
    this.weights = weights;
    this.palette = palette;
    this.bounds = this.boxOf(this.x.keys());
    this.boxes = this.paths.map((nodes) => this.boxOf(nodes));
    /** @type {number[]} */
    this.marked = [];
    this.roles.forEach((roles, v) => roles & MARKED && this.marked.push(v));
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
  colour(path) { return this.palette[path % this.palette.length]; }

  /** @param {number} path @returns {number[]} */
  ends(path) { return [this.paths[path][0], this.paths[path][this.paths[path].length - 1]]; }

  /**
   * Finds the nodes whose id or label holds a text, whatever its case and accents, exact matches first,
   * and the paths that hold it in their name or pass such a node.
   * @param {string} query @returns {{nodes: number[], paths: number[]}}
   */
  search(query) {
    /** @type {(text: string) => string} */
    const fold = (text) => (/[^ -~]/.test(text) ? text.normalize("NFD").replace(/\p{M}/gu, "") : text).toLowerCase();
    const wanted = fold(query), matched = new Uint8Array(this.ids.length);
    /** @type {number[][]} */
    const [exact, partial] = [[], []];
    this.ids.forEach((id, v) => {
      const byID = fold(id), byLabel = this.labels === this.ids ? byID : fold(this.labels[v]);
      if (byID.includes(wanted) || byLabel.includes(wanted)) {
        matched[v] = 1;
        (byID === wanted || byLabel === wanted ? exact : partial).push(v);
      }
    });
    const paths = [...this.paths.keys()].filter((p) => fold(this.names[p]).includes(wanted) || this.paths[p].some((v) => matched[v]));
    return { nodes: exact.concat(partial), paths };
  }
}
