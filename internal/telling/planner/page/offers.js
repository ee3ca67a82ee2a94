// Makes a button of each thing that the service advises.

/**
 * @param {Problem} problem
 * @param {Problem} scope  the keys of the new rule
 * @returns {Problem} with "All routes share" as a rule
 */
function withDisjointAsRule(problem, scope) {
  if (problem.disjoint === "none") return problem;
  return { ...problem, disjoint: "none", apart: [...listOf(problem.apart), { by: [problem.disjoint], ...scope }] };
}

/** @param {Problem} scope */
function recastDisjoint(scope) {
  editProblem(withDisjointAsRule(state.form.problem, scope));
}

/** @param {Problem} problem @param {string} advice  on the least overlap @returns {Problem} */
function withOverlap(problem, advice) {
  const index = /`penalty: 1` to apart\[(\d+)\]/.exec(advice)?.[1];
  const apart = listOf(problem.apart).map((rule, i) =>
    String(i) === index || advice.includes("each hard apart rule") ? { penalty: 1, ...rule } : rule,
  );
  const softened = apart.length ? { ...problem, apart } : problem;
  return advice.includes("replace `disjoint`") ? withDisjointAsRule(softened, { penalty: 1 }) : softened;
}

/** @param {Problem} problem @param {{key: string, value: number}} nearest @returns {Problem} */
function withChange(problem, { key, value }) {
  if (!key.startsWith("paths")) return withValue(problem, placeNamed(key), value);
  const [, index, what, weight, kind] = placeNamed(key.replace("[*]", "[0]"));
  const paths = listOf(problem.paths).map((service, i) => {
    if (i !== index && !key.includes("[*]")) return service;
    if (what !== "count") return withLooserLimit(service, String(weight), String(kind), value);
    const { min, max } = rangeOf(service.count);
    return { ...service, count: min === max ? value : { ...service.count, min: value } };
  });
  return { ...problem, paths };
}

/**
 * @param {Problem} service
 * @param {string} weight
 * @param {string} kind  min or max
 * @param {number} value
 * @returns {Problem}
 */
function withLooserLimit(service, weight, kind, value) {
  const own = Object.keys(service.limits ?? {}).find((name) => isAmong(name, [weight]));
  if (own === undefined) return service;
  const { equal, ...rest } = service.limits[own],
    limit = equal === undefined ? rest : { min: equal, max: equal };
  if (limit[kind] === undefined) return service;
  return withValue(service, ["limits", own], {
    ...limit,
    [kind]: (kind === "min" ? Math.min : Math.max)(limit[kind], value),
  });
}

/** @param {Shown} shown @param {string} title @param {(problem: Problem) => Problem} change @returns {Offer} */
function rerunOffer({ asked }, title, change) {
  const act = () => {
    if (!asked) return;
    const problem = change(asked.form.problem),
      changed = differences(asked.form.problem, problem).map((difference) => differenceInWords(difference, problem));
    fillForm({ ...state.form, problem }, asked.network, [
      { text: `Changed in the form: ${abridged(changed, 4).join("; ")}.` },
    ]);
    return solve();
  };
  return { title, act };
}

/** @param {Shown} shown @returns {Offer[]} for a run without an answer */
function remediesFor(shown) {
  const { nearest, reason = "" } = shown.result ?? {},
    overlap = [nearest?.change ?? "", reason].find((text) => text.includes("allow the least overlap"));
  const offers = [];
  if (nearest && nearest.change !== overlap) {
    const title = capitalised(reworded(nearest.change, shown.asked?.form.problem));
    offers.push(rerunOffer(shown, title, (problem) => withChange(problem, nearest)));
  }
  if (overlap) offers.push(rerunOffer(shown, "Allow the least overlap", (problem) => withOverlap(problem, overlap)));
  if (reason.includes("`directed: false`"))
    offers.push({ title: "The links run both ways", act: () => reread({ directed: "false" }).then(() => solve()) });
  return offers;
}

/** @param {string} warning @returns {Offer[]} */
function offersIn(warning) {
  /** @type {(place: Place, value: unknown) => void} */
  const add = (place, value) => {
    setValue(place, value);
    goToField(placeName(place));
  };
  const offers = [],
    risk = /add apart: \[\{by: (?:\[node, )?([^\]}]+)/.exec(warning)?.[1],
    column = /(?:add|use) where: \{(.+?): \{/.exec(warning)?.[1];
  if (risk) {
    const rule = { by: [risk], per_request: true };
    offers.push({
      title: `Keep each service’s routes apart by ${risk}`,
      act: () => add(["apart", listOf(state.form.problem.apart).length], rule),
    });
  }
  if (column)
    offers.push({
      title: `Test ${column}`,
      act: () => add(["where", column], state.form.problem.where?.[column] ?? {}),
    });
  for (const [, outer, inner, nested, flat] of warning.matchAll(
    /network\.(\w+): (?:\{(.+?): (.+?)\}|\[?([\w.]*\w))/g,
  )) {
    const [key, value] = inner ? [`${outer}.${inner}`, nested] : [outer, flat];
    const title = SETTINGS.find((setting) => setting.key === key)?.title ?? key;
    if (!/^[A-Z_]+$/.test(value) && !/^[A-Z_]+$/.test(inner ?? "") && key !== "names" && key !== "osm")
      offers.push({ title: `Set “${title}” so`, act: () => reread({ [key]: value }) });
  }
  return offers;
}

/** @param {string[]} items @param {number} most @returns {string[]} */
function abridged(items, most) {
  return items.length > most ? [...items.slice(0, most - 1), `and ${number(items.length - most + 1)} more`] : items;
}
