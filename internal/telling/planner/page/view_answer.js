// The verdict on the run in view, and what it found.

const DOWNLOADS = [
  ["Report", "report.html"],
  ["Result", "result"],
  ["Excel", "report.xlsx"],
  ["CSV", "report.csv"],
  ["GeoJSON", "report.geojson"],
  ["GeoPackage", "report.gpkg"],
  ["KML", "report.kml"],
  ["Picture", "report.svg"],
];

/** @param {Run} run @returns {string} where it stands, in a few words */
function standing(run) {
  if (!hasAnswer(run)) return run.status === "infeasible" ? "infeasible" : "no answer";
  const gap = run.objective > run.bound ? Math.ceil(1e4 * (1 - run.bound / run.objective) - 1e-6) / 100 : 0;
  const proof = run.status === "optimal" ? "optimal" : gap ? `gap ${number(gap)}%` : "not proven best";
  return [
    count(run.paths, "route"),
    run.penalty && `penalty ${number(run.penalty)}`,
    `total ${number(run.objective)}`,
    proof,
  ]
    .filter(Boolean)
    .join(", ");
}

/** What stays in view above all else: the connection, any failure, and the verdict. @returns {Content[]} */
function headlineView() {
  const { offline, failure, shown } = state;
  return [
    offline &&
      h(
        "p.card.padded",
        { id: "offline", role: "alert" },
        "The service does not answer. The page keeps trying, and loses nothing meanwhile.",
      ),
    failure &&
      h(
        "section.card.padded",
        { id: "failure", role: "alert" },
        h(
          "div.row",
          {},
          h("h2", {}, failure.heading),
          link("Close", () => update({ failure: null })),
        ),
        h(
          "ul.lines",
          {},
          failure.messages.map((message) => h("li", {}, messageView(message))),
        ),
      ),
    shown && outcomeView(shown),
  ];
}

/** @param {Shown} shown @returns {Sketch} */
function outcomeView(shown) {
  const { run, basis } = shown,
    live = !run || isLive(run),
    story = live ? undefined : shown.payload?.story,
    outdated = isOutdated();
  const waiting = run
    ? { queued: "Waiting", running: "Searching", failed: "Failed", finished: "Done", cancelled: "Stopped" }[run.state]
    : "Opening";
  const progress =
    run &&
    isLive(run) &&
    [hasAnswer(run) && standing(run), run.phase, `${Math.round(run.seconds)} s`].filter(Boolean).join(" · ");
  const isUnproven = run && !live && run.status !== "optimal" && run.status !== "infeasible";
  const own = Object.entries(run?.settings ?? {})
    .filter(([key, value]) => !["time_limit", "gap"].includes(key) && listOf(value).some(Boolean))
    .map((pair) => pair.join(" "));
  return h(
    "section.card.padded",
    { id: "outcome", "aria-live": "polite", class: outdated && "outdated" },
    h(
      "div.row",
      {},
      h("span.status", { id: "verdict", class: story?.status ?? "unknown" }, story?.verdict ?? waiting),
      h("span", { id: "progress" }, story ? figuresView(story) : progress || (run && standing(run))),
      run &&
        isLive(run) &&
        action(shown.stopping ? "Stopping…" : "Stop and keep the best", () => stopRun(run.id), {
          id: "stop",
          disabled: shown.stopping,
        }),
      isUnproven && action(`Search ${state.form.seconds} s more`, () => resumeRun(shown), { id: "resume" }),
    ),
    basis &&
      h(
        "p",
        { id: "basis" },
        h("b", {}, `If ${basis.caption}: `),
        state.comparison?.id === basis.id && changesInBrief(),
        " ",
        link("Back to the plan", () => openRun(basis.id)),
      ),
    outdated && outdatedView(shown),
    own.length > 0 &&
      h("p.warned", {}, `A program ran this with settings that the form does not hold: ${own.join("; ")}.`),
    run?.error && h("p", { id: "why" }, capitalised(reworded(run.error))),
    story?.reason && reasonView(shown, story),
  );
}

/** @param {Shown} shown @returns {Sketch} */
function outdatedView({ asked }) {
  const restore = () => asked && fillForm({ ...state.form, problem: asked.form.problem }, asked.network, []);
  const what = asked?.network.name === state.network?.name ? "The form" : "The network";
  return h(
    "p.warned",
    { id: "outdated" },
    `${what} has changed since this answer. `,
    action("Find routes again", () => solve(), { class: "offer" }),
    " ",
    action("Change it back", restore, { id: "restore", class: "offer" }),
  );
}

/** @param {Story} story @returns {Content[]} */
function figuresView({ figures }) {
  const { problem } = state.shown?.asked?.form ?? state.form;
  return figures
    .filter(({ label }) => label !== "Regions")
    .map(({ label, value, note }) => {
      const title = label === "Objective" ? capitalised(note.replace(problem.minimize, withUnit)) : reworded(label);
      return [h("span", { title: note }, `${title} `, h("b", {}, reworded(value))), " "];
    });
}

/** @param {Shown} shown @param {Story} story @returns {Sketch} */
function reasonView(shown, story) {
  const problem = shown.asked?.form.problem,
    broken = story.findings.find(({ id }) => id === "broken")?.lines ?? [];
  return h(
    "div",
    { id: "why" },
    h("p", {}, reworded(story.reason, problem)),
    story.nearest &&
      h(
        "p",
        { id: "nearest" },
        h("b", {}, "The dashed routes answer a changed request: "),
        `${reworded(story.nearest, problem)}. `,
        h(
          "span.breach",
          {},
          broken.length > 0 &&
            `They break what you asked: ${abridged(broken, 3)
              .map((line) => reworded(line, problem))
              .join("; ")}.`,
        ),
      ),
    h("p", { id: "offers" }, messageView({ text: "", offers: remediesFor(shown) })),
  );
}

/** @returns {Content} */
function downloadsView() {
  const { shown } = state;
  if (!shown?.payload?.story) return null;
  const { madeUp, scale } = shown.payload.network,
    lacking = madeUp ? ["GeoJSON", "GeoPackage", "KML"] : scale.narrowing ? [] : ["KML"];
  const offers = DOWNLOADS.filter(([title]) => !lacking.includes(title));
  return h(
    "div.downloads",
    { id: "downloads" },
    h("span.note", {}, "Download"),
    offers.map(([title, file]) => download(title, `runs/${shown.id}`, file, "result")),
  );
}

/**
 * @param {string} title
 * @param {string} path
 * @param {string} file
 * @param {string} kind  for its name
 * @returns {Sketch}
 */
function download(title, path, file, kind) {
  const name = `${stemOf(titleOf(state.shown?.asked?.network.name))}-${kind}.${file.split(".")[1] ?? "json"}`;
  return action(
    title,
    () => attempt(`${title} cannot be saved`, async () => save(name, await call("GET", `${path}/${file}`))),
    { "data-file": file },
  );
}

/** @type {WeakMap<Story, Sketch>} thousands of lines are reworded only once */
const toldStories = new WeakMap();

/** @returns {Content} */
function findingsView() {
  const story = state.shown?.payload?.story,
    problem = state.shown?.asked?.form.problem;
  if (!story) return null;
  const told = () =>
    [...story.findings, { id: "rules", title: "What was asked", lines: story.rules }].map(({ id, title, lines }) =>
      h(
        "section.card.padded",
        { id, class: id !== "rules" && "finding" },
        h("h2", {}, title),
        h(
          "ul.lines",
          {},
          lines.map((line) =>
            h(
              "li",
              {},
              messageView({ text: reworded(line, problem), offers: id === "warnings" ? offersIn(line) : [] }),
            ),
          ),
        ),
      ),
    );
  if (!toldStories.has(story)) toldStories.set(story, h("div.pair", { id: "findings" }, told()));
  return toldStories.get(story);
}
