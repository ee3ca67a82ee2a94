// Reads and changes the problem that the form states. The form holds nothing else, so it can lose no rule.

/** @param {any} value @returns {any[]} a problem file may give one item in place of a list */
function listOf(value) {
  return Array.isArray(value) ? value : value === undefined ? [] : [value];
}

/** @param {unknown} value @returns {value is Record<string, any>} */
function isMap(value) {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** @param {unknown} value @returns {boolean} */
function isYes(value) {
  return /^(true|yes|on)$/i.test(String(value));
}

/** @param {unknown} value @returns {number} NaN for all but a number, which may be written as text */
function numberIn(value) {
  return /\d/.test(String(value)) ? Number(value) : NaN;
}

/** @param {number} x @returns {number} without the noise of binary fractions */
function rounded(x) {
  return Number(x.toPrecision(12));
}

/** @param {any} value @param {Place} place @returns {any} */
function valueAt(value, place) {
  return place.reduce((outer, step) => (outer && Object.hasOwn(outer, step) ? outer[step] : undefined), value);
}

/**
 * @param {any} outer
 * @param {Place} place
 * @param {unknown} value  undefined removes it
 * @returns {any} a changed copy
 */
function withValue(outer, [step, ...rest], value) {
  const inner = rest.length ? withValue(valueAt(outer, [step]), rest, value) : value;
  if (typeof step === "number") {
    const list = listOf(outer);
    return [...list.slice(0, step), ...(inner === undefined ? [] : [inner]), ...list.slice(step + 1)];
  }
  const map = { ...(isMap(outer) && outer), [step]: inner };
  if (inner === undefined) delete map[step];
  return map;
}

/** @param {Place} place @returns {string} as the service writes it: paths[0].from */
function placeName(place) {
  return place.map((step, i) => (typeof step === "number" ? `[${step}]` : i ? `.${step}` : step)).join("");
}

/** @param {string} name @returns {Place} */
function placeNamed(name) {
  const [, head = name, column, test] = /^(.*\b(?:limits|where))\.(.+?)(?:\.(min|max|equal|is|not))?$/.exec(name) ?? [];
  const steps = [...head.matchAll(/\[(\d+)\]|[^.[\]]+/g)].map(([word, index]) => (index ? Number(index) : word));
  return [...steps, ...[column, test].filter(Boolean)];
}

/** @param {any} value @returns {any} without the empty maps that emptied fields leave behind */
function tidied(value) {
  if (Array.isArray(value)) return value.map(tidied);
  if (!isMap(value)) return value;
  const entries = Object.entries(value).map(([key, inner]) => [key, tidied(inner)]);
  return Object.fromEntries(entries.filter(([, inner]) => !isMap(inner) || Object.keys(inner).length > 0));
}

/**
 * @param {any} a @param {any} b @param {Place} [place]
 * @returns {{place: Place, before: any, after: any}[]} where two problems differ
 */
function differences(a, b, place = []) {
  const areLists = Array.isArray(a) && Array.isArray(b) && [...a, ...b].every(isMap) && place[0] !== "previous";
  if (a === b) return [];
  if (!areLists && !((isMap(a) || a === undefined) && (isMap(b) || b === undefined) && place.at(-1) !== "count"))
    return JSON.stringify(a) === JSON.stringify(b) ? [] : [{ place, before: a, after: b }];
  return Object.keys({ ...a, ...b }).flatMap((key) => {
    const step = areLists ? Number(key) : key;
    return differences(valueAt(a, [step]), valueAt(b, [step]), [...place, step]);
  });
}

/**
 * Spells out a problem file's defaults, which must not shift when a rule is added.
 * @param {Problem} keys
 * @returns {Problem}
 */
function spelledOut({ network, $schema, ...keys }) {
  const lists = ["paths", "apart", "balance"].filter((key) => key in keys).map((key) => [key, listOf(keys[key])]);
  return { disjoint: keys.apart ? "none" : "node", paths: [], ...keys, ...Object.fromEntries(lists) };
}

/** @param {Problem} problem @returns {boolean} whether no service has been stated yet */
function isBlank(problem) {
  return problem.paths.every((/** @type {Problem} */ service) => !service.from && !service.to && !service.route);
}

/** @param {Problem} service @returns {string} */
function serviceName(service) {
  const ends = service.route ? [service.route[0], service.route.at(-1)] : [service.from, service.to];
  const named = ends.map((end) => nodesCodec.format(end)).filter(Boolean);
  return String(service.name ?? named.join("-"));
}

/** @param {any} count @returns {{min: number, max: number}} NaN where it is no count */
function rangeOf(count = 1) {
  if (isMap(count))
    return { min: numberIn(count.min ?? 0), max: /^max$/i.test(count.max ?? "max") ? Infinity : numberIn(count.max) };
  return /^max$/i.test(count) ? { min: 0, max: Infinity } : { min: numberIn(count), max: numberIn(count) };
}

/** @param {Route[]} routes @returns {Problem[]} as the key previous holds them */
function earlierRoutes(routes) {
  return routes.map(({ name, nodes, arc_ids }) => ({ name, nodes, ...(arc_ids && { arc_ids }) }));
}

/** @param {Place} place @param {string} message @returns {Mistake} */
function mistakeAt(place, message) {
  return { place: placeName(place), message: `${placeName(place)}: ${message}` };
}

/** @param {Form} form @returns {Mistake[]} those of which the service could speak only in a problem file's terms */
function flawsOf({ problem, seconds, gap }) {
  const flaws = [];
  if (problem.paths.length === 0) flaws.push(mistakeAt(["paths"], "there are none; add one"));
  for (const [i, service] of listOf(problem.paths).entries()) {
    for (const end of service.route ? [] : ["from", "to"]) {
      if (service[end] === undefined) flaws.push(mistakeAt(["paths", i, end], "type a node, or click one on the map"));
    }
    if (!countCodec.isKnown?.(service.count)) flaws.push(mistakeAt(["paths", i, "count"], "write 2, 1-3, 2+ or all"));
  }
  for (const [i, { by }] of listOf(problem.apart).entries()) {
    if (listOf(by).length === 0) flaws.push(mistakeAt(["apart", i, "by"], "tick what the routes must not share"));
  }
  for (const [i, { within, spread, around }] of listOf(problem.balance).entries()) {
    const isNeeded = within !== undefined || spread === undefined || around !== undefined;
    if (isNeeded && !(numberIn(percentCodec.format(within)) >= 0))
      flaws.push(mistakeAt(["balance", i, "within"], "give a percentage of 0 or more, such as 10"));
  }
  if (!(numberIn(seconds) >= 0.001)) flaws.push(mistakeAt(["seconds"], "give a number of seconds above 0"));
  if (gap && !(numberIn(gap) >= 0 && numberIn(gap) <= 100))
    flaws.push(mistakeAt(["gap"], "give a percentage from 0 to 100"));
  return flaws;
}

/** @param {Problem} problem @param {Network} network @returns {Mistake[]} the rules whose columns it seems to lack */
function missingColumns(problem, network) {
  /** @type {(owner: Problem, place: Place) => [Place, unknown][]} */
  const tested = (owner, place) =>
    ["where", "limits"].flatMap((key) => Object.keys(owner[key] ?? {}).map((name) => use([...place, key, name], name)));
  /** @type {(place: Place, name: unknown) => [Place, unknown]} */
  const use = (place, name) => [place, name];
  const known = ["node", "arc", "span", ...weightsOf(network), ...columnsOf(network)];
  return [
    use(["minimize"], problem.minimize),
    ...tested(problem, []),
    ...listOf(problem.apart).flatMap(({ by }, i) => listOf(by).map((name) => use(["apart", i, "by"], name))),
    ...listOf(problem.balance).map(({ weight }, i) => use(["balance", i, "weight"], weight)),
    ...listOf(problem.paths).flatMap((service, i) => tested(service, ["paths", i])),
  ]
    .filter(([, name]) => !isAmong(name, known))
    .map(([place, name]) =>
      mistakeAt(place, `this network has no column "${name}"; choose another, or remove the rule`),
    );
}
