// The questions that can be put to a plan, and the table of its single failures.

/** @param {Partial<State["question"]>} changes */
function setQuestion(changes) {
  update({ question: { ...state.question, ...changes } });
}

/** @param {() => unknown} act @param {...Content} content @returns {Sketch} */
function questionRow(act, ...content) {
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    if (!state.busy) act();
  };
  return h("form.row", { onsubmit }, content);
}

/** @returns {Content} */
function whatIfView() {
  const plan = planOf(state.shown);
  if (!plan || !state.shown?.run || isLive(state.shown.run)) return null;
  const risks =
    plan.network.facts.columns?.filter(({ name, words }) => words?.length && name !== "id" && name !== "capacity") ??
    [];
  const weights = weightsOf(plan.network),
    named = [...risks].sort((a, b) => Number(weights.includes(a.name)) - Number(weights.includes(b.name)));
  /** @type {[string, string][]} */
  const columns = named.map(({ name }) => [name, name]);
  const { kind, growth, each, reroute } = state.question,
    codec =
      kind === "link"
        ? linksCodec
        : kind === "node"
          ? nodesCodec
          : wordsCodec(risks.find(({ name }) => name === kind)?.words ?? []);
  const what = nameBox(
    "what",
    () => state.question.what,
    codec,
    (text) => setQuestion({ what: text.replace(/^; /, "") }),
    {
      placeholder: codec.picks ? "type it, or click the map" : "its name",
      "aria-label": "What fails",
    },
  );
  return h(
    "section.card.padded",
    { id: "what-if" },
    h("h2", {}, "What if"),
    questionRow(
      () => failOne(plan, kind, state.question.what),
      menu(
        "kind",
        kind,
        [["link", "link"], ["node", "node"], ...columns],
        (chosen) => setQuestion({ kind: chosen, what: "" }),
        { "aria-label": "What kind of thing fails" },
      ),
      what,
      "fails",
      h("button", { id: "fail" }, "See who moves"),
    ),
    questionRow(
      () => failEach(plan),
      "each",
      menu(
        "each",
        each,
        [["arc", "link"], ["span", "span"], ["node", "node"], ...columns],
        (chosen) => setQuestion({ each: chosen }),
        { "aria-label": "What fails in turn" },
      ),
      "fails in turn",
      checkbox("reroute", "and its routes are laid anew", reroute, (on) => setQuestion({ reroute: on })),
      h("button", { id: "fail-each" }, "Try all single failures"),
    ),
    questionRow(
      () => growDemand(plan, state.question.growth),
      "the demand grows by",
      textBox("growth", growth, (text) => setQuestion({ growth: text }), {
        inputmode: "decimal",
        "aria-label": "Growth in percent",
      }),
      "%",
      h("button", { id: "grow" }, "See what fits"),
    ),
  );
}

/** @returns {Content} */
function studyView() {
  const { study, shown } = state,
    most = 200;
  if (!study || ![shown?.id, shown?.basis?.id].includes(study.plan.id)) return null;
  const { run, result, plan } = study,
    failures = result?.failures ?? [],
    harmful = failures.filter(({ lost }) => lost.length > 0).length,
    isWhole = run.state === "finished";
  const stop = () => attempt("The study cannot be stopped", () => call("POST", `studies/${study.id}/cancel`));
  const verdict = harmful
    ? `${number(harmful)} of ${count(failures.length, "failure")} ${harmful === 1 ? "takes" : "take"} a service down.`
    : `None of ${count(failures.length, "failure")} takes a service down.`;
  const rows = failures.slice(0, most).map((failure, i) =>
    listRow(
      { key: i, class: failure.lost.length > 0 && "loss" },
      failureName(failure),
      namesCell(failure.lost),
      number(failure.lost_quantity),
      namesCell(failure.hit),
      result?.reroute &&
        failure.restored !== undefined &&
        `${failure.restored} of ${failure.paths_hit}${failure.status === "optimal" ? "" : ", or more"}`,
      link("See who moves", () => showFailureOnMap(plan, failure)),
    ),
  );
  const files = [
    ["Report", "report.html"],
    ["Excel", "report.xlsx"],
    ["CSV", "report.csv"],
  ];
  return h(
    "section.card.padded",
    { id: "study" },
    h("div.row", {}, h("h2", {}, "Single failures, the worst first"), isLive(run) && action("Stop", stop)),
    h(
      "p",
      {},
      isWhole
        ? h("b", {}, verdict)
        : run.error
          ? capitalised(reworded(run.error))
          : `${isLive(run) ? "Trying" : "Stopped"}: ${run.runs_done ?? 0} of ${run.runs || "…"} done.`,
    ),
    rows.length > 0 &&
      listTable(
        ["What fails", "Services down", "Quantity down", "Services hit", result?.reroute && "Routes restored", ""],
        rows,
      ),
    failures.length > most && h("p.note", {}, `The downloads have all ${number(failures.length)}.`),
    result &&
      h(
        "div.downloads",
        {},
        h("span.note", {}, "Download"),
        files.map(([title, file]) => download(title, `studies/${study.id}`, file, "failures")),
      ),
  );
}

/** @param {Failure} failure @returns {string} */
function failureName({ kind, name, from, to }) {
  if (!from || !to) return `${kind} ${kind === "node" ? nodeText(name) : name}`;
  const ends = `${nodeText(from)} – ${nodeText(to)}`;
  return kind === "span" ? ends : linkInWords(state.study?.plan.network.summary.arc_ids ? name : undefined, ends);
}

/** @param {string[]} names @returns {Sketch} */
function namesCell(names) {
  return h("span", { title: names.join(", ") }, shortened(abridged(names, 4).join(", "), 50) || "–");
}
