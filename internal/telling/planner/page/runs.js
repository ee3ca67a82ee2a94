// Starts, opens and follows runs. Whatever comes back for a run that is no longer in view is dropped.

/**
 * @typedef {object} Shown  the run in view
 * @property {string} id
 * @property {Run} [run]
 * @property {{form: Form, network: Network}} [asked]  what it answers
 * @property {Payload} [payload]
 * @property {Result} [result]  the one that is drawn
 * @property {{id: string, caption: string}} [basis]  the plan of which it asks what if
 * @property {boolean} [isNew]  for a moment the map keeps the run before, so that it does not flicker
 * @property {boolean} [stopping]
 * @property {boolean} [followed]
 */

/** @returns {boolean} whether the form now asks something else than the run in view did */
function isOutdated() {
  const { shown, form, network } = state;
  if (!shown?.asked) return false;
  return shown.asked.network.name !== network?.name || differences(shown.asked.form.problem, form.problem).length > 0;
}

/** @param {Form} form */
function refuseFlaws(form) {
  const flaws = flawsOf(form);
  if (flaws.length > 0) throw new Refusal(flaws.slice(0, 20));
}

/** @param {Form} form @returns {string} */
function searchQuery({ seconds, gap }) {
  const share = gap ? `&gap=${rounded(Number(gap) / 100)}` : "";
  return `time_limit=${Number(seconds)}s${share}`;
}

/** @param {string | undefined} limit  such as 1m30s @returns {string} in seconds */
function secondsIn(limit) {
  /** @type {Record<string, number>} */
  const units = { h: 3600, m: 60, s: 1, ms: 0.001, "": 1 };
  const parts = [...(limit ?? "").matchAll(/([\d.]+)(ms|h|m|s|)/g)];
  return parts.length
    ? String(rounded(parts.reduce((sum, [, n, unit]) => sum + Number(n) * units[unit], 0)))
    : state.form.seconds;
}

const SENDING = "Sending the problem…";

/** Solves the form's problem. @param {Shown["basis"]} [basis] */
async function solve(basis) {
  await working("This cannot be solved as it stands", SENDING, async () => {
    if (!state.network) throw new Refusal("Drop a file of links first.");
    const network = await currentNetwork(),
      { form } = state;
    refuseFlaws(form);
    /** @type {Run} */
    const run = await ask("POST", `runs?${searchQuery(form)}`, {
      network: { ref: network.name },
      ...tidied(form.problem),
    });
    update({ armed: null, notices: state.notices.filter(({ offers }) => !offers) });
    follow(putInView({ id: run.id, run, asked: { form, network }, basis }));
  });
  const blamed = state.failure?.messages.find(({ place }) => place)?.place;
  if (blamed) goToField(blamed);
}

/** @param {Shown} shown @returns {Shown} */
function putInView(shown) {
  if (location.hash !== `#run=${shown.id}`) history.pushState(null, "", `#run=${shown.id}`);
  shown.isNew = true;
  update({ shown, comparison: null });
  pause(400).then(() => {
    shown.isNew = false;
    update();
  });
  keepDraft();
  find("#stage").scrollTop = 0;
  find("#headline").scrollIntoView({ block: "start" });
  return shown;
}

/** Shows a run, and fills the form with its problem. @param {string} id @param {boolean} [keepForm] */
function openRun(id, keepForm = false) {
  const shown = putInView({ id });
  return working("The run cannot be shown", "Opening the run…", async () => {
    try {
      if (state.shown === shown) await fetchAsked(shown);
    } catch (error) {
      if (state.shown === shown) closeRun();
      throw error;
    }
    if (state.shown !== shown || !shown.asked) return;
    const old = state.network,
      { form, network } = shown.asked,
      isReplaced = !isBlank(state.form.problem) && isOutdated();
    if (!keepForm) {
      if (old?.name !== network.name) state.files = [];
      fillForm(form, network, isReplaced ? [{ text: "The form now holds this run’s problem." }] : []);
    }
    follow(shown);
    findStudy(shown);
    if (!keepForm) await dropReplaced(old && titleOf(old.name) === titleOf(network.name) ? old : null, network);
  });
}

function closeRun() {
  history.replaceState(null, "", location.pathname + location.search);
  update({ shown: null, comparison: null });
  keepDraft();
}

/** @param {string} id @returns {Promise<Problem>} */
async function problemOfRun(id) {
  return (await inspect(new File([await call("GET", `runs/${id}/problem`)], "problem"), { as: "problem" })).keys;
}

/** @param {Shown} shown */
async function fetchAsked(shown) {
  /** @type {Run} */
  const run = await get(`runs/${shown.id}`),
    keys = await problemOfRun(shown.id),
    network = await networkOfRun(run, keys),
    { time_limit: limit, gap = "" } = run.settings ?? {};
  const form = { problem: inForm(keys, network), seconds: secondsIn(limit), gap: percentCodec.format(gap) };
  Object.assign(shown, { run, asked: { form, network } });
}

/** @param {Run} run @param {Problem} keys @returns {Promise<Network>} as it was when the run began */
async function networkOfRun(run, keys) {
  if (!run.network) return loadNetwork(sourceNamed(keys.network, () => undefined));
  const listed = (await listNetworks()).find(({ name }) => name === run.network);
  if (!listed || (titleOf(listed.name) === listed.name && Date.parse(listed.created) > Date.parse(run.created)))
    return loadNetwork(await sourceInZip(await call("GET", `runs/${run.id}/problem.zip`)));
  return state.network?.summary.created === listed.created ? state.network : fetchNetwork(listed.name);
}

/** Follows a run to its end, and draws each better answer. @param {Shown} shown */
async function follow(shown) {
  if (shown.followed) return;
  shown.followed = true;
  let drawn = "";
  await poll(
    () => state.shown === shown,
    async () => {
      /** @type {Run} */
      const run = await get(`runs/${shown.id}`),
        answer = hasAnswer(run) ? [run.paths, run.penalty, run.objective].join() : "";
      if (answer !== drawn || run.state === "finished" || run.state === "cancelled") {
        await fetchAnswer(shown);
        drawn = answer;
      }
      Object.assign(shown, { run, stopping: shown.stopping && isLive(run) });
      listRun(run);
      return isLive(run);
    },
    closeRun,
  );
  shown.followed = false;
  if (state.shown === shown && shown.basis && hasAnswer(shown.result)) await compareWith(shown.basis.id);
  await refreshActivity();
}

/** Keeps the list of runs in step with the verdict, so that it does not shift a moment later. @param {Run} run */
function listRun(run) {
  update({ activity: { ...state.activity, runs: [...state.activity.runs.filter(({ id }) => id !== run.id), run] } });
}

/** An answer that is too large to draw still has its verdict. @param {Shown} shown */
async function fetchAnswer(shown) {
  try {
    const [payload, result] = await Promise.all([getDrawing(`runs/${shown.id}`), get(`runs/${shown.id}/result`)]);
    Object.assign(shown, { payload, result });
  } catch (error) {
    if (!(error instanceof Refusal) || ![400, 413].includes(error.status)) throw error;
    Object.assign(shown, { payload: undefined, result: undefined });
    showFailure("The answer cannot be drawn", error);
  }
}

/**
 * Asks again and again, through any failure but that the thing is gone.
 * @param {() => boolean} isWanted @param {() => Promise<boolean>} step  says whether to go on @param {() => void} gone
 */
async function poll(isWanted, step, gone) {
  const heading = "The service has failed to answer; the page keeps asking";
  for (let wait = 40; isWanted(); wait = Math.min(2 * wait, 700)) {
    try {
      const goesOn = await step();
      if (state.failure?.heading === heading) update({ failure: null });
      if (!goesOn) return;
    } catch (error) {
      if (!isWanted()) return;
      const isGone = error instanceof Refusal && error.status === 404;
      if (isGone) gone();
      showFailure(isGone ? "It is no longer there" : heading, error);
      await pause(isGone ? 0 : 1000);
    }
    await pause(wait);
  }
}

/** @param {string} id */
function stopRun(id) {
  const shown = state.shown?.id === id ? state.shown : { stopping: false };
  shown.stopping = true;
  return attempt("The run cannot be stopped", async () => {
    await call("POST", `runs/${id}/cancel`).catch((error) => {
      shown.stopping = false;
      throw error;
    });
    await refreshActivity();
  });
}

/** Gives the run in view more time. @param {Shown} shown */
function resumeRun(shown) {
  return attempt("The run cannot go on", async () => {
    refuseFlaws({ ...state.form, problem: shown.asked?.form.problem ?? state.form.problem });
    shown.run = await ask("POST", `runs/${shown.id}/resume?${searchQuery(state.form)}`);
    update();
    follow(shown);
  });
}

/** @param {Run} run */
function deleteRun(run) {
  confirmFirst(`Delete the run of ${timeOf(run.created)}, with its answer?`, "Delete the run", async () => {
    await discard(`runs/${run.id}`);
    if (state.shown?.id === run.id) closeRun();
    await refreshActivity();
  });
}

/** @param {string} question @param {string} title  of the button that agrees @param {() => Promise<unknown>} act */
function confirmFirst(question, title, act) {
  update({ confirmation: { question, title, act: () => attempt(`${title}: that has failed`, act) } });
}

/** The latest refresh; an earlier one that ends after it is dropped. */
let refreshes = 0;

async function refreshActivity() {
  const mine = ++refreshes;
  try {
    const [{ runs }, { networks }, { workers }] = await Promise.all(["runs", "networks", "workers"].map(get));
    if (mine === refreshes) update({ activity: { ...state.activity, runs, networks, workers: workers ?? [] } });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error; // the next refresh tries again
  }
}
