// The third step of the form: the goal, and the rules for all services.

const TOP_KEYS = ["paths", "minimize", "disjoint", "shared_ends", "avoid", "where", "apart", "balance", "previous"];

/** @returns {[string, string][]} */
function weightOptions() {
  return state.network ? weightsOf(state.network).map((name) => [name, withUnit(name)]) : [["", "–"]];
}

/** @param {Place} place @param {string} title */
function removeRule(place, title) {
  let problem = withValue(state.form.problem, place, undefined);
  if (place[0] !== "paths" && problem[place[0]]?.length === 0) problem = withValue(problem, [place[0]], undefined);
  editProblem(problem, [{ text: `${title} is removed.` }]);
}

/** @returns {Sketch} */
function rulesView() {
  const { problem } = state.form,
    [apart, balance] = [listOf(problem.apart), listOf(problem.balance)];
  /** @type {(key: string, rule: Problem) => void} */
  const add = (key, rule) => setValue([key, listOf(state.form.problem[key]).length], rule);
  const sharesEnds = isYes(problem.shared_ends ?? true);
  return h(
    "section",
    { id: "all-rules" },
    h("h2", {}, h("b", {}, "3"), " Rules"),
    h(
      "div.fields",
      {},
      labelled(KEY_TITLES.minimize, choice(["minimize"], weightOptions())),
      labelled(
        KEY_TITLES.disjoint,
        choice(
          ["disjoint"],
          [
            ["node", "no node"],
            ["arc", "no link"],
            ["none", "anything"],
          ],
        ),
      ),
      labelled("Closed links", field(["avoid"], linksCodec, { placeholder: "by id, name or click" })),
      labelled("Closed nodes", field(["avoid", "nodes"], nodesCodec)),
    ),
    apart.map(sharingRuleView),
    balance.map(lengthRuleView),
    filtersView(["where"]),
    h(
      "div.row",
      {},
      link("+ Sharing rule", () => add("apart", { by: [], per_request: true }), { id: "add-apart" }),
      link("+ Length rule", () => add("balance", { weight: problem.minimize, within: 0.1, per_request: true }), {
        id: "add-balance",
      }),
    ),
    earlierPlanView(),
    otherKeysView([], TOP_KEYS),
    fold(
      "limits-of-search",
      ["More", (!sharesEnds || problem.avoid?.turns) && " (in use)"],
      h(
        "div.fields",
        {},
        labelled("Closed turns", field(["avoid", "turns"], turnsCodec, { placeholder: "A > B > C" }), "whole"),
        h(
          "div.whole",
          {},
          checkbox("shared_ends", KEY_TITLES.shared_ends, sharesEnds, (on) =>
            setValue(["shared_ends"], on && undefined),
          ),
        ),
        labelled(`${KEY_TITLES.seconds}, s`, searchField("seconds")),
        labelled(`${KEY_TITLES.gap}, %`, searchField("gap")),
      ),
    ),
  );
}

/** @param {"seconds" | "gap"} key @returns {Sketch} */
function searchField(key) {
  return textBox(key, state.form[key], (text) => edit({ form: { ...state.form, [key]: text.trim() } }, key), {
    inputmode: "decimal",
  });
}

/** @param {Place} place @param {...Content} content @returns {Sketch} */
function ruleCard(place, ...content) {
  const title = capitalised(placeInWords(place, state.form.problem));
  return h(
    "div.fields.inset",
    { id: place.join("-") },
    h(
      "div.row.whole",
      {},
      h("h3", {}, title),
      link("Remove", () => removeRule(place, title), { class: "remove" }),
    ),
    content,
  );
}

/** @param {Problem} rule @param {number} i @returns {Sketch} */
function sharingRuleView(rule, i) {
  const place = ["apart", i],
    by = listOf(rule.by).map(String),
    columns = state.network ? columnsOf(state.network) : [];
  /** @type {Record<string, string>} */
  const titles = { node: "node", arc: "link", span: "span" };
  /** @type {(thing: string, on: boolean) => void} */
  const tick = (thing, on) => setValue([...place, "by"], on ? [...by, thing] : by.filter((other) => other !== thing));
  const boxes = [...new Set([...Object.keys(titles), ...by])].map((thing) => {
    const title = Object.hasOwn(titles, thing)
      ? titles[thing]
      : isAmong(thing, columns)
        ? thing
        : h("span.breach", {}, `${thing} (missing)`);
    return checkbox(`apart[${i}].by.${thing}`, title, by.includes(thing), (on) => tick(thing, on));
  });
  /** @type {[string, string][]} */
  const more = columns.filter((name) => !by.includes(name) && name !== "capacity").map((name) => [name, name]);
  return ruleCard(
    place,
    h(
      "div.row.whole.ticks",
      {},
      h("span", {}, KEY_TITLES.by),
      boxes,
      menu(`apart[${i}].by`, "", [["", "column…"], ...more], (name) => tick(name, true), {
        "aria-label": "A column that names risks",
      }),
    ),
    scopeView(place, rule, true),
    labelled("Penalty, if they must share", field([...place, "penalty"], numberCodec, { placeholder: "never" })),
    otherKeysView(place, ["by", "paths", "per_request", "per_group", "between", "penalty"]),
  );
}

/** @param {Problem} rule @param {number} i @returns {Sketch} */
function lengthRuleView(rule, i) {
  const place = ["balance", i];
  return ruleCard(
    place,
    labelled("Lengths alike in", choice([...place, "weight"], weightOptions())),
    labelled(KEY_TITLES.within, field([...place, "within"], percentCodec)),
    labelled(
      "Around: a length, or all",
      field([...place, "around"], { ...numberCodec, isKnown: undefined }, { placeholder: "their mean" }),
    ),
    labelled(KEY_TITLES.spread, field([...place, "spread"], numberCodec)),
    scopeView(place, rule, false),
    otherKeysView(place, ["weight", "within", "around", "spread", "paths", "per_request", "per_group"]),
  );
}

/** @param {Place} place @param {Problem} rule @param {boolean} hasSides @returns {Content[]} */
function scopeView(place, rule, hasSides) {
  const names = listOf(state.form.problem.paths)
    .flatMap(({ name, group }) => [name, group])
    .filter((name) => name !== undefined);
  const codec = wordsCodec([...new Set(names.map(String))]),
    sideCodec = { ...codec, parse: (/** @type {string} */ text) => codec.parse(text, [], true) ?? [] };
  /** @type {[string, string][]} */
  const options = [
    ["", "all routes"],
    ["per_request", "each service’s own"],
    ["per_group", "each group’s own"],
  ];
  if (hasSides) options.push(["between", "two sides"]);
  const scope = rule.between ? "between" : (["per_request", "per_group"].find((key) => isYes(rule[key])) ?? "");
  /** @type {(chosen: string) => void} */
  const change = (chosen) => {
    const { per_request, per_group, between, paths, ...rest } = rule,
      covered = unlessEmpty(listOf(paths ?? between?.flat()));
    const own =
      chosen === "between"
        ? { between: [covered ?? [], []] }
        : { ...(chosen && { [chosen]: true }), ...(covered && { paths: covered }) };
    setValue(place, { ...rest, ...own });
  };
  return [
    labelled(KEY_TITLES.per_request, menu(`${placeName(place)}.scope`, scope, options, change)),
    scope === "between"
      ? [0, 1].map((side) =>
          labelled(side ? "and these" : "These services or groups", field([...place, "between", side], sideCodec)),
        )
      : labelled("Only these services or groups", field([...place, "paths"], codec, { placeholder: "all" })),
  ];
}

/**
 * A row for each column that is tested, and a menu that adds one.
 * @param {Place} place @param {string} title @param {[string, string][]} options
 * @param {(column: string) => [string, string, Codec][]} tests  each a key, its title and its codec @returns {Sketch}
 */
function testsView(place, title, options, tests) {
  const all = valueAt(state.form.problem, place) ?? {},
    unused = options.filter(([name]) => !Object.hasOwn(all, name));
  const rows = Object.keys(all).map((column) => {
    const name = placeName([...place, column]),
      heading = `${title} ${withUnit(column)}`;
    /** @type {(other: string) => void} */
    const rename = (other) =>
      setValue(
        place,
        Object.fromEntries(Object.entries(all).map(([key, value]) => [key === column ? other : key, value])),
      );
    const own = optionsFor(column, options).filter(([option]) => option === column || !Object.hasOwn(all, option));
    return h(
      "div.test.inset",
      {},
      h(
        "div.row.whole",
        {},
        h("span", {}, title),
        menu(name, column, own, rename, { "aria-label": title }),
        link("Remove", () => removeRule([...place, column], `“${heading}”`), { class: "remove" }),
      ),
      tests(column).map(([key, label, codec]) => labelled(label, field([...place, column, key], codec))),
    );
  });
  const adder = menu(
    placeName(place),
    "",
    [["", `+ ${title}…`], ...unused],
    (column) => setValue([...place, column], {}),
    { class: "adder", "aria-label": title },
  );
  return h("div.whole.tests", {}, rows, unused.length > 0 && adder);
}

/** @param {Place} place @returns {Sketch} */
function limitsView(place) {
  return testsView(place, "Limit on", weightOptions(), () =>
    ["min", "max", "equal"].map((key) => [key, KEY_TITLES[key], numberCodec]),
  );
}

/** @param {Place} place @returns {Sketch} */
function filtersView(place) {
  const columns = state.network?.facts.columns?.filter((column) => column.of_arcs) ?? [];
  return testsView(
    place,
    KEY_TITLES.where,
    columns.map(({ name }) => [name, name]),
    (name) => {
      const known = columns.find((column) => isAmong(name, [column.name]))?.words;
      /** @type {Codec} */
      const codec = {
        ...wordsCodec(known ?? []),
        isKnown: (words) => listOf(words).every((word) => known?.includes(String(word)) ?? true),
      };
      return [
        ["min", "At least", numberCodec],
        ["max", "At most", numberCodec],
        ["is", "Is one of", codec],
        ["not", "Is none of", codec],
      ];
    },
  );
}

/** @returns {Content} */
function earlierPlanView() {
  const { previous } = state.form.problem,
    plan = planOf(state.shown);
  const keep = (/** @type {string} */ title) =>
    plan && link(title, () => setValue(["previous", "paths"], earlierRoutes(plan.routes)), { id: "keep-plan" });
  if (!previous) return keep("+ Move few routes of the answer shown");
  return ruleCard(
    ["previous"],
    h(
      "p.note",
      {},
      `As few as possible of its ${count(listOf(previous.paths).length, "route")} move. `,
      keep("Take the answer shown instead"),
    ),
    labelled("Penalty for each move", field(["previous", "penalty"], numberCodec, { placeholder: "1" })),
  );
}

/**
 * Shows the keys of a problem file that have no control, since they hold all the same.
 * @param {Place} place
 * @param {string[]} known
 * @returns {Content}
 */
function otherKeysView(place, known) {
  const others = Object.entries(valueAt(state.form.problem, place)).filter(([key]) => !known.includes(key));
  return others.map(([key, value]) =>
    h(
      "p.note.whole.other",
      {},
      `From the file: ${key}, ${shortened(JSON.stringify(value), 80)} `,
      link("Remove", () => removeRule([...place, key], key)),
    ),
  );
}
