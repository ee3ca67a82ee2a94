// The network's arcs, with their courses, ids, names and directions. A thinned drawing has none.

class Arcs {
  /** @param {Model} model @param {PackedNetwork} network */
  constructor(model, { arcIds, arcNames, ways, stride }) {
    this.model = model;
    this.ids = arcIds ?? [];
    this.names = arcNames ?? [];
    this.ways = ways;
    this.described = arcIds !== null;
    /** By arc, its first straight piece; and then their number. */
    this.starts = new Int32Array(stride === 1 ? model.to.length + 1 : 1);
    this.size = 0;
    /** @type {Set<number>} the nodes within a street, whose names only repeat that street's */
    this.repeats = new Set();
    for (let piece = 0; piece + 1 < this.starts.length; piece++) {
      if (model.isNode(model.to[piece])) this.starts[++this.size] = piece + 1;
    }
    /** @type {{courses?: Int32Array[], oneWay?: number[], keys?: string[][]}} what has been worked out so far */
    this.known = {};
  }

  /** @returns {number[]} */
  all() {
    return [...Array(this.size).keys()];
  }

  /** @param {number} arc @returns {[number, number]} */
  ends(arc) {
    return [this.model.from[this.starts[arc]], this.model.to[this.starts[arc + 1] - 1]];
  }

  /** @param {number} arc @returns {Int32Array} a copy of its points */
  course(arc) {
    const course = new Int32Array(this.starts[arc + 1] - this.starts[arc] + 1);
    course[0] = this.model.from[this.starts[arc]];
    course.set(this.model.to.subarray(this.starts[arc], this.starts[arc + 1]), 1);
    return course;
  }

  /** @returns {Int32Array[]} */
  courses() {
    return (this.known.courses ??= this.all().map((arc) => this.course(arc)));
  }

  /** @param {number} arc @returns {boolean} */
  leadsForwards(arc) {
    return ((this.ways?.[arc] ?? 1) & 1) !== 0;
  }

  /** @returns {number[]} the arcs that lead one way, and beside which none leads back */
  oneWay() {
    const { ways, model } = this;
    if (!ways || this.known.oneWay) return this.known.oneWay ?? [];
    /** @type {(arc: number, back: boolean) => number} */
    const step = (arc, back) => {
      const [u, v] = this.ends(arc);
      return this.leadsForwards(arc) === back ? v * model.x.length + u : u * model.x.length + v;
    };
    const single = this.all().filter((arc) => ways[arc] === 1 || ways[arc] === 2),
      steps = new Set(single.map((arc) => step(arc, false)));
    return (this.known.oneWay = single.filter((arc) => !steps.has(step(arc, true))));
  }

  /** @param {Int32Array} course @returns {string} */
  between(course) {
    return endsOf(course)
      .map((v) => this.model.labels[v])
      .join(" – ");
  }

  /** @param {number} arc @param {Int32Array} course @returns {string} its own name, or else those of its ends */
  nameAlong(arc, course) {
    return this.names[arc] || this.between(course);
  }

  /** @param {number} arc @returns {string} */
  title(arc) {
    return this.nameAlong(arc, this.course(arc)) + (this.ids[arc] ? ` (${this.ids[arc]})` : "");
  }

  /**
   * Names each node that has only a long number or a position for a name by the streets that meet there.
   * @param {string[]} labels @returns {string[]}
   */
  withCorners(labels) {
    /** @type {Map<number, Set<string>>} */
    const streets = new Map();
    this.names.forEach((name, arc) => {
      for (const v of name ? this.ends(arc) : []) {
        if (/^[-\d. ]{6,}$/.test(labels[v])) streets.set(v, (streets.get(v) ?? new Set()).add(name));
      }
    });
    if (streets.size === 0) return labels;
    for (const [v, names] of streets) {
      if (names.size === 1) this.repeats.add(v);
    }
    return labels.map((label, v) => [...(streets.get(v) ?? [label])].sort().join(" × "));
  }

  /**
   * Finds arcs by id, by name, or by both their ends. Those of one name or id come as one, exact matches first.
   * @param {string} query @returns {{title: string, arcs: number[], exact: boolean}[]}
   */
  search(query) {
    const wanted = searchable(query),
      { labels } = this.model;
    /** @type {Map<string, {title: string, arcs: number[], exact: boolean}>} */
    const found = new Map();
    /** @type {(arc: number, title: string, key: string) => void} */
    const note = (arc, title, key) => {
      const group = found.get(title) ?? { title, arcs: [], exact: key === wanted };
      group.arcs.push(arc);
      found.set(title, group);
    };
    const [ids, names] = (this.known.keys ??= [this.ids.map(searchable), this.names.map(searchable)]);
    const byEnds = /.-./.test(wanted) && this.size <= 100000;
    for (let arc = 0; arc < this.size; arc++) {
      if (names[arc]?.includes(wanted)) note(arc, this.names[arc], names[arc]);
      else if (ids[arc]?.includes(wanted)) note(arc, this.title(arc), ids[arc]);
      else if (byEnds) {
        const [from, to] = this.ends(arc).map((v) => searchable(labels[v])),
          key = [`${from}-${to}`, `${to}-${from}`].find((pair) => pair.startsWith(wanted));
        if (key && wanted.length > Math.min(from.length, to.length) + 1) note(arc, this.title(arc), key);
      }
    }
    return [...found.values()].sort((a, b) => Number(b.exact) - Number(a.exact));
  }
}
