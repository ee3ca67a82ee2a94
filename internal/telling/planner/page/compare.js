// Compares the run in view with another: what was asked, and what each service got.

/** @typedef {{id: string, run: Run, result: Result, problem: Problem | null}} Comparison  the other run */

/** @param {string} id */
async function compareWith(id) {
  const { shown } = state;
  try {
    const isBasis = shown?.basis?.id === id, // its caption says what differs
      [run, result, keys] = await Promise.all([
        get(`runs/${id}`),
        get(`runs/${id}/result`),
        isBasis ? null : problemOfRun(id),
      ]);
    if (state.shown !== shown || !shown?.asked) return;
    update({ comparison: { id, run, result, problem: keys && inForm(keys, shown.asked.network) } });
  } catch (error) {
    showFailure("The runs cannot be compared", error);
  }
}

/** @param {{place: Place, before: any, after: any}} difference @param {Problem} problem @returns {string} */
function differenceInWords({ place, before, after }, problem) {
  /** @type {Record<string, string>} */
  const words = { arc: "link", none: "anything", true: "yes", false: "no" };
  /** @type {(value: any) => string} */
  const text = (value) => {
    if (value === undefined) return "none";
    if (place[0] === "previous" && Array.isArray(value)) return count(value.length, "route");
    if (place.at(-1) === "count") return countCodec.format(value);
    if (place.at(-1) === "within") return percentCodec.format(value);
    const isKeyword = /^(by|disjoint|per_\w+|ordered|shared_ends)$/.test(String(place.at(-1)));
    const items = listOf(value).map((item) =>
      isMap(item) ? JSON.stringify(item) : isKeyword ? (words[item] ?? item) : nodeText(item),
    );
    return shortened(items.join(", "), 60) || "none";
  };
  return `${placeInWords(place[0] === "previous" ? ["previous"] : place, problem)}: ${text(before)} → ${text(after)}`;
}

/** @param {Route[]} before @param {Route[]} after  of one service @returns {string} */
function changeInWords(before, after) {
  /** @type {(route: Route) => string} */
  const course = ({ nodes, arc_ids }) => JSON.stringify([nodes, before[0]?.arc_ids && after[0]?.arc_ids && arc_ids]);
  const left = after.map(course);
  const gone = before.filter((route) => {
    const at = left.indexOf(course(route));
    return at < 0 || left.splice(at, 1).length === 0;
  });
  const moved = Math.min(gone.length, left.length);
  return [
    gone.length > moved && (after.length ? `loses ${count(gone.length - moved, "route")}` : "has no route"),
    left.length > moved && `gains ${count(left.length - moved, "route")}`,
    moved > 0 && `moves ${count(moved, "route")}`,
  ]
    .filter(Boolean)
    .join(", ");
}

/** @param {Route[]} routes @returns {Map<string, Route[]>} */
function byService(routes) {
  const groups = new Map();
  for (const route of routes) addTo(groups, route.name, route);
  return groups;
}

/**
 * @returns {{name: string, old: Route[], fresh: Route[], change: string}[]} each service, those that lose most first
 */
function comparedServices() {
  const [before, after] = [state.comparison, state.shown].map((run) => byService(run?.result?.paths ?? []));
  const services = [...new Set([...before.keys(), ...after.keys()])].map((name) => {
    const [old, fresh] = [before.get(name) ?? [], after.get(name) ?? []];
    return { name, old, fresh, change: changeInWords(old, fresh) };
  });
  return services.sort((a, b) => a.fresh.length - a.old.length - (b.fresh.length - b.old.length));
}

/** @returns {string} */
function changesInBrief() {
  const changes = comparedServices()
    .filter(({ change }) => change)
    .map(({ name, change }) => `${routeTitle(name)} ${change}`);
  return `${abridged(changes, 5).join("; ") || "Nobody moves"}.`;
}

/** @returns {Content} */
function comparisonView() {
  const { comparison: other, shown } = state;
  if (!other || !shown?.result || !shown.asked || !shown.run) return null;
  const { problem } = shown.asked.form,
    weight =
      Object.keys(shown.result.paths[0]?.lengths ?? {}).find((name) => isAmong(problem.minimize, [name])) ?? "hops";
  /** @type {(routes: Route[]) => string} */
  const lengths = (routes) =>
    abridged(
      routes.map(({ lengths }) => (weight in lengths ? number(lengths[weight]) : "?")),
      5,
    ).join(", ") || "–";
  const services = comparedServices(),
    changed = services.filter(({ change }) => change);
  const asked = other.problem
    ? differences(other.problem, problem).map((d) => capitalised(differenceInWords(d, problem)))
    : [];
  if (other.run.network !== shown.run.network) asked.unshift("The networks differ.");
  return h(
    "section.card.padded",
    { id: "comparison" },
    h(
      "div.row",
      {},
      h("h2", {}, other.problem ? `Compared with the run of ${timeOf(other.run.created)}` : "Who moves"),
      link("Close", () => update({ comparison: null })),
    ),
    h(
      "p",
      {},
      `Before: ${standing(other.run)}. Now: ${standing(shown.run)}. `,
      h("b", {}, `${changed.length} of ${count(services.length, "service")} changed.`),
    ),
    other.problem &&
      h(
        "ul.lines",
        {},
        abridged(asked.length ? asked : ["Both ask the same."], 50).map((line) => h("li", {}, line)),
      ),
    changed.length > 0 &&
      listTable(
        ["Service", "Change", `${withUnit(weight)} before`, `${withUnit(weight)} now`],
        changed.slice(0, 500).map(({ name, old, fresh, change }) =>
          listRow(
            { key: name, class: fresh.length < old.length && "loss" },
            link(routeTitle(name), () => searchMap(name)),
            change,
            lengths(old),
            lengths(fresh),
          ),
        ),
      ),
    changed.length > 500 && h("p.note", {}, "The first 500 are listed."),
  );
}
