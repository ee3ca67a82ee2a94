// Joins the form, the map and the runs. The script ends by calling main.

async function main() {
  const planner = new Planner();
  await attempt("The service cannot be reached", () => planner.panel.refresh());
  planner.activity.keepFresh();
  document.body.dataset.ready = "true";
}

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

class Planner {
  constructor() {
    this.panel = new NetworkPanel((network) => this.useNetwork(network));
    this.form = new ProblemForm(() => this.showEnds());
    this.activity = new Activity((run) => attempt("The run cannot be shown", () => this.openRun(run)));
    /** The name of the network that the form is about. */
    this.network = "";
    /** @type {Explorer | null} */
    this.explorer = null;
    /** @type {{id: string} | null} the run on the map; a watch ends when this is no longer its own */
    this.watched = null;
    /** The last run on this network that had an answer. */
    this.answered = "";
    /** The last run that the form started. */
    this.asked = "";
    find("#problem").addEventListener("submit", (event) => {
      event.preventDefault();
      attempt("This cannot be solved as it stands", () => this.solve());
    });
    find("#save-problem").addEventListener(
      "click",
      () =>
        this.form.form.reportValidity() &&
        attempt("The problem cannot be saved", async () => {
          const problem = await this.problem(this.panel.source(this.network));
          save(`${stemOf(this.network)}-problem.yaml`, new Blob([problemFile(problem)]));
        }),
    );
    find("#stop").addEventListener("click", () =>
      attempt("The run cannot be stopped", () => call("POST", `runs/${this.watched?.id}/cancel`)),
    );
  }

  /** @param {Network} network */
  async useNetwork(network) {
    const model = new Model(await getDrawing(networkPath(network.name)));
    this.network = network.name;
    this.remember("");
    this.form.use(network, model);
    this.showEnds();
  }

  /** @param {string} id  of the run that a new plan may keep close to */
  remember(id) {
    const replan = field(this.form.form, "replan");
    this.answered = id;
    replan.disabled = !id;
    replan.checked &&= Boolean(id);
  }

  /** Shows the network with the form's ends and stops, in place of any answer, which they have outdated. */
  showEnds() {
    const { model } = this.form;
    if (!model) return;
    this.watched = null;
    find("#outcome").hidden = true;
    find("#findings").replaceChildren();
    model.mark(this.form.marks().filter(([node]) => node >= 0));
    this.explore(model);
  }

  /**
   * Puts a model on the map, which stays where it is if the network is the same.
   * @param {Model} model
   * @returns {Explorer}
   */
  explore(model) {
    const old = this.explorer;
    if (old?.model === model) {
      old.map.draw();
      return old;
    }
    find("#welcome").hidden = true;
    find("#caveats").textContent = model.caveats;
    const explorer = (this.explorer = new Explorer(model, { picked: (v) => this.form.pick(model.ids[v]) }, old));
    explorer.map.draw();
    return explorer;
  }

  /** @param {Record<string, unknown>} network @returns {Promise<Record<string, unknown>>} */
  async problem(network) {
    const problem = { network, ...this.form.problem() };
    if (!field(this.form.form, "replan").checked) return problem;
    /** @type {{paths: {name: string, nodes: string[]}[]}} */
    const { paths } = await get(`runs/${this.answered}/result`);
    return { ...problem, previous: { paths: paths.map(({ name, nodes }) => ({ name, nodes })) } };
  }

  async solve() {
    const solve = /** @type {HTMLButtonElement} */ (find("#solve"));
    solve.disabled = true;
    const response = await this.problem({ ref: this.network })
      .then((problem) => call("POST", `runs?time_limit=${Number(this.form.value("seconds"))}s`, problem))
      .finally(() => {
        solve.disabled = false;
      });
    this.form.arm(null);
    const run = await response.json();
    this.asked = run.id;
    await this.watch(run);
  }

  /** @returns {HTMLElement} the form's way to do what a reason advises in the words of a problem file */
  offerOverlap() {
    return button({ id: "overlap", class: "link" }, "Allow the least overlap", () => {
      field(this.form.form, "soft").checked = true;
      this.form.form.requestSubmit();
    });
  }

  /** @param {Run} run */
  async openRun(run) {
    if (run.network && run.network !== this.network && (await this.panel.refresh()).includes(run.network))
      await this.panel.open(run.network);
    this.form.arm(null);
    await this.watch(run);
  }

  /** Follows a run to its end, and draws each better answer. @param {Run} run */
  async watch(run) {
    const own = (this.watched = { id: run.id });
    let drawn = "",
      first = true;
    for (const part of ["#why", "#downloads", "#findings"]) find(part).replaceChildren();
    find("#outcome").hidden = false;
    find("#outcome").scrollIntoView({ block: "nearest" });
    for (let wait = 40; this.watched === own; wait = Math.min(2 * wait, 700)) {
      this.showProgress(run);
      if (run.state === "failed") throw new Refusal(run.error ?? "", []);
      const answer = hasAnswer(run) ? [run.paths, run.penalty, run.objective].join() : "",
        live = isLive(run);
      if (!live || answer !== drawn) {
        const payload = await getDrawing(`runs/${run.id}`);
        if (this.watched !== own) return;
        if (payload.story) this.tell(run, payload.story, payload);
        const explorer = this.explore(new Model(payload));
        if (first) explorer.start();
        [drawn, first] = [answer, false];
        if (hasAnswer(run) && run.network === this.network) this.remember(run.id);
      }
      if (!live) return this.activity.refresh();
      await pause(wait);
      run = await get(`runs/${run.id}`);
    }
  }

  /** @param {Run} run */
  showProgress(run) {
    find("#stop").hidden = !isLive(run);
    const verdict = {
      queued: "Waiting",
      running: "Searching",
      failed: "Failed",
      finished: "Done",
      cancelled: "Stopped",
    }[run.state];
    Object.assign(find("#verdict"), { className: "status unknown", textContent: verdict });
    find("#progress").textContent = isLive(run)
      ? [hasAnswer(run) && standing(run), run.phase, `${Math.round(run.seconds)} s`].filter(Boolean).join(" · ")
      : "";
  }

  /** @param {Run} run @param {Story} story @param {Payload} payload */
  tell(run, story, { network: { madeUp, scale } }) {
    if (!isLive(run)) {
      Object.assign(find("#verdict"), { className: `status ${story.status}`, textContent: story.verdict });
      const figures = story.figures.filter(({ label }) => label !== "Regions");
      find("#progress").replaceChildren(
        ...figures.flatMap(({ label, value, note }) => [
          html(
            "span",
            { title: note },
            `${label === "Objective" ? note.replace(/^t/, "T") : label} `,
            html("b", {}, value),
          ),
          " ",
        ]),
      );
    }
    const nearest = story.nearest
      ? [html("br"), html("b", {}, "The map shows the nearest that can be met: "), `${story.nearest}.`]
      : [];
    const remedy = run.id === this.asked && story.reason.includes("--least-overlap") ? [this.offerOverlap()] : [];
    find("#why").replaceChildren(...(story.reason ? [story.reason, ...remedy, ...nearest] : []));
    const cards = [...story.findings, { id: "rules", title: "What was asked", lines: story.rules }];
    find("#findings").replaceChildren(
      ...cards.map(({ id, title, lines }) =>
        html(
          "section",
          { id, class: id === "rules" ? "card padded" : "card padded finding" },
          html("h2", {}, title),
          html("ul", { class: "lines" }, ...lines.map((line) => html("li", {}, line))),
        ),
      ),
    );

    const lacking = madeUp ? ["GeoJSON", "GeoPackage", "KML"] : scale.narrowing ? [] : ["KML"];
    const offers = DOWNLOADS.filter(([title]) => !lacking.includes(title)).map(([title, path]) =>
      button({ "data-file": path }, title, () =>
        attempt(`${title} cannot be saved`, async () => {
          const content = await (await call("GET", `runs/${run.id}/${path}`)).blob();
          save(`${stemOf(run.network ?? "")}-result.${path.split(".")[1] ?? "json"}`, content);
        }),
      ),
    );
    find("#downloads").replaceChildren(html("span", { class: "note" }, "Download"), ...offers);
  }
}
