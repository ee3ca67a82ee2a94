// Lists the service's runs and workers.

/** @param {Run} run @returns {string} where it stands, in a few words */
function standing(run) {
  if (run.state === "failed") return run.error ?? "";
  if (!hasAnswer(run)) return run.status === "infeasible" ? "infeasible" : "no answer";
  if (run.status === "feasible" && !run.paths) return "no route yet";
  const gap = run.objective > run.bound ? Math.ceil(1e4 * (1 - run.bound / run.objective) - 1e-6) / 100 : 0;
  const parts = [
    count(run.paths, "route"),
    run.penalty ? `penalty ${number(run.penalty)}` : "",
    `total ${number(run.objective)}`,
  ];
  return [...parts, run.status === "optimal" ? "optimal" : `gap ${number(gap)}%`].filter(Boolean).join(", ");
}

/** @param {HTMLElement} holder @param {string[]} titles @param {(Node | string)[][]} rows @param {string} otherwise */
function fillTable(holder, titles, rows, otherwise) {
  holder.replaceChildren(
    rows.length === 0
      ? html("p", { class: "note" }, otherwise)
      : html(
          "table",
          { class: "list" },
          html("thead", {}, html("tr", {}, ...titles.map((title) => html("th", {}, title)))),
          html("tbody", {}, ...rows.map((cells) => html("tr", {}, ...cells.map((cell) => html("td", {}, cell))))),
        ),
  );
}

class Activity {
  /** @param {(run: Run) => void} open */
  constructor(open) {
    this.open = open;
    this.shown = "";
  }

  async keepFresh() {
    for (; ; await pause(3000)) {
      if (document.hidden) continue;
      await this.refresh().catch((error) => {
        this.shown = "";
        find("#runs").replaceChildren(html("p", { class: "note" }, error.message));
      });
    }
  }

  async refresh() {
    const most = 100;
    /** @type {[{runs: Run[]}, {workers: {name: string, slots: number, busy: number}[] | null}]} */
    const [{ runs }, { workers }] = await Promise.all([get("runs"), get("workers")]);
    const fresh = JSON.stringify([runs, workers]);
    if (fresh === this.shown) return; // new rows would take the keyboard's focus away
    this.shown = fresh;
    const latest = runs.sort((a, b) => Date.parse(b.created) - Date.parse(a.created)).slice(0, most);
    fillTable(
      find("#runs"),
      ["", "Network", "State", "Answer", "Time", "Started"],
      latest.map((run) => this.row(run)),
      "None yet.",
    );
    if (runs.length > most)
      find("#runs").append(html("p", { class: "note" }, `… and ${count(runs.length - most, "earlier run")}.`));
    const rows = (workers ?? []).map(({ name, slots, busy }) => [name, `${busy} of ${slots}`]);
    fillTable(find("#workers"), ["Worker", "Slots busy"], rows, "None at present.");
  }

  /** @param {Run} run @returns {(Node | string)[]} */
  row(run) {
    /** @type {(title: string, method: string, path: string) => HTMLElement} */
    const action = (title, method, path) =>
      button({ class: "link" }, title, () =>
        attempt(`${title} failed`, () => call(method, `runs/${run.id}${path}`).then(() => this.refresh())),
      );
    const actions = html(
      "span",
      {},
      button({ class: "link open" }, "Show", () => this.open(run)),
      isLive(run) ? action("Stop", "POST", "/cancel") : action("Delete", "DELETE", ""),
    );
    const started = new Date(run.created).toLocaleString(undefined, { dateStyle: "short", timeStyle: "medium" });
    const time = run.seconds < 1 ? `${Math.ceil(1000 * run.seconds)} ms` : `${number(Math.round(run.seconds))} s`;
    return [actions, run.network ?? "–", run.state, shortened(standing(run), 70), time, started];
  }
}
