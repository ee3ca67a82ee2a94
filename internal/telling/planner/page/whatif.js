// Asks what happens to a plan if something fails, or if the demand grows.

/**
 * @typedef {{id: string, form: Form, network: Network, routes: Route[]}} Plan  a run with an answer
 *
 * @typedef {{kind: string, name: string, from?: string, to?: string, hit: string[], lost: string[],
 *   lost_quantity: number, paths_hit?: number, restored?: number, status?: string}} Failure
 *
 * @typedef {object} Study  of all single failures
 * @property {string} id
 * @property {Plan} plan
 * @property {Run & {runs?: number, runs_done?: number}} run
 * @property {{failures: Failure[] | null, reroute?: boolean}} [result]
 */

/** @param {Shown | null} shown @returns {Plan | null} */
function planOf(shown) {
  if (!shown?.asked || !shown.result || !hasAnswer(shown.result)) return null;
  return { id: shown.id, ...shown.asked, routes: shown.result.paths };
}

/**
 * Solves a changed problem so that the answer tells who moves and who is left out, and never just "infeasible".
 * @param {Plan} plan @param {Problem} changed @param {string} caption
 */
function replan(plan, changed, caption) {
  const paths = listOf(changed.paths).map((service) => {
    const { max } = rangeOf(service.count);
    return { ...service, count: max === Infinity ? "max" : { min: 0, max } };
  });
  const problem = { ...changed, paths, previous: { paths: earlierRoutes(plan.routes) } };
  const text = `The form now asks what if ${caption}. Every route is optional in it, and as few as possible move.`;
  fillForm({ ...state.form, problem }, plan.network, [{ text }]);
  return solve({ id: plan.id, caption });
}

/** @param {Problem} problem @param {Place} place @param {unknown[]} items @returns {Problem} */
function withMore(problem, place, items = []) {
  return items.length ? withValue(problem, place, [...listOf(valueAt(problem, place)), ...items]) : problem;
}

/**
 * @param {Plan} plan @param {string} kind  link, node, or a column @param {string} what  as it was typed
 * @returns {Problem} with those things closed
 */
function withFailure({ form: { problem }, network }, kind, what) {
  if (!what.trim())
    throw new Refusal(`Say which ${kind} fails${["link", "node"].includes(kind) ? ", or click it on the map" : ""}.`);
  if (kind === "link") {
    const area = /** @type {Problem} */ (linksCodec.parse(what, {}, true));
    return withMore(withMore(problem, ["avoid", "ids"], area.ids), ["avoid", "arcs"], area.arcs);
  }
  if (kind === "node") return withMore(problem, ["avoid", "nodes"], nodesIn(what, true));
  const column = network.facts.columns?.find(({ name }) => name === kind),
    words = itemsIn(what),
    unknown = words.find((word) => column?.words?.includes(word) === false);
  if (unknown) throw new Refusal(`No link or node has "${unknown}" as its ${kind}.`);
  const sites = words.flatMap((word) => listOf(valueAt(column?.nodes, [word])));
  return withMore(withMore(problem, ["avoid", "nodes"], sites), ["where", kind, "not"], column?.of_arcs ? words : []);
}

/** @param {Plan} plan @param {string} kind @param {string} what */
function failOne(plan, kind, what) {
  return attempt("That cannot fail", () => {
    if (state.network !== plan.network) edit({ network: plan.network }); // the names are read on the plan's own network
    return replan(plan, withFailure(plan, kind, what), `${kind} ${what} fails`);
  });
}

/** @param {Plan} plan @param {Failure} failure  a row of a study */
function showFailureOnMap(plan, { kind, name, from = "", to = "" }) {
  if (kind !== "arc" && kind !== "span") return failOne(plan, kind, name);
  const { problem } = plan.form,
    hasID = kind === "arc" && plan.network.summary.arc_ids;
  const closed = hasID
    ? withMore(problem, ["avoid", "ids"], [name])
    : withMore(problem, ["avoid", "arcs"], [[from, to]]);
  return replan(
    plan,
    closed,
    hasID ? `link ${name} fails` : `every link between ${nodeText(from)} and ${nodeText(to)} fails`,
  );
}

/** @param {Plan} plan @param {string} percent */
function growDemand(plan, percent) {
  return attempt("The demand cannot grow so", () => {
    const factor = 1 + numberIn(percent.replace("%", "")) / 100;
    if (!(factor > 0)) throw new Refusal("Give the growth as a percentage, such as 20.");
    const { problem } = plan.form,
      paths = listOf(problem.paths).map((service) => ({
        ...service,
        quantity: rounded((service.quantity ?? 1) * factor),
      }));
    return replan(plan, { ...problem, paths }, `the demand grows by ${rounded(100 * factor - 100)}%`);
  });
}

/** @param {Plan} plan */
function failEach(plan) {
  return working("The failures cannot be tried", "Starting the study…", async () => {
    const { each, reroute } = state.question,
      query = new URLSearchParams({ each, reroute: String(reroute) });
    const run = await ask("POST", `runs/${plan.id}/failures?${query}`);
    followStudy({ id: run.id, plan, run });
    find("#study")?.scrollIntoView({ block: "center" });
  });
}

/** @param {Study} study */
async function followStudy(study) {
  update({ study });
  await poll(
    () => state.study === study,
    async () => {
      const run = await get(`studies/${study.id}`);
      if (run.state !== "failed" && (!isLive(run) || run.runs_done !== study.run.runs_done))
        study.result = await get(`studies/${study.id}/result`);
      study.run = run;
      update();
      return isLive(run);
    },
    () => update({ study: null }),
  );
}

/** Brings back the latest study of a run that is opened. @param {Shown} shown */
async function findStudy(shown) {
  try {
    /** @type {{studies: (Run & {of?: string})[]}} */
    const { studies } = await get("studies"),
      run = studies.filter(({ of }) => of === shown.id).at(-1);
    if (!run || !shown.asked || state.study?.id === run.id) return;
    const { paths } = await get(`runs/${shown.id}/result`);
    if (state.shown === shown)
      await followStudy({ id: run.id, run, plan: { id: shown.id, ...shown.asked, routes: paths } });
  } catch (error) {
    showFailure("The run’s study cannot be shown", error);
  }
}
