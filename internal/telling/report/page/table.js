// The table of paths. Only the rows in sight exist, so it takes any number of paths.

const ROW_HEIGHT = 32;

class PathTable {
  /** @param {Model} model @param {Choices} choices @param {(path: number) => void} choose */
  constructor(model, choices, choose) {
    this.model = model;
    this.choices = choices;
    this.frame = find("#paths");
    /** @type {{title: string, numeric?: boolean, value: (path: number) => string | number}[]} */
    this.columns = [
      { title: "Path", value: (p) => model.names[p] },
      { title: "From", value: (p) => model.labels[model.ends(p)[0]] },
      { title: "To", value: (p) => model.labels[model.ends(p)[1]] },
      ...model.weights.map(({ name, lengths }) => ({ title: name, numeric: true, value: (/** @type {number} */ p) => lengths[p] })),
    ];
    this.rows = [...model.paths.keys()];
    this.sortedBy = -1;
    this.direction = 1;
    this.frame.addEventListener("scroll", () => this.draw());
    this.frame.addEventListener("click", (event) => {
      const path = /** @type {HTMLElement} */ (event.target).closest("tr")?.dataset.path;
      if (path) choose(Number(path) === choices.path ? -1 : Number(path));
    });
    this.frame.addEventListener("keydown", (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (!step || this.rows.length === 0) return;
      event.preventDefault();
      choose(this.rows[clamp(this.rows.indexOf(choices.path) + step, 0, this.rows.length - 1)]);
    });
    this.list(this.rows);
  }

  /** @param {number[]} paths */
  list(paths) {
    const column = this.columns[this.sortedBy], collator = new Intl.Collator("en", { numeric: true });
    this.rows = paths;
    if (column) {
      const { value, numeric } = column;
      paths.sort((p, q) => this.direction * (numeric ? Number(value(p)) - Number(value(q)) : collator.compare(String(value(p)), String(value(q)))));
    }
    const headings = this.columns.map(({ title, numeric }, i) => {
      const button = html("button", { title: "Sort" }, title + (i !== this.sortedBy ? "" : this.direction > 0 ? " ↑" : " ↓"));
      button.addEventListener("click", () => {
        [this.sortedBy, this.direction] = [i, i === this.sortedBy ? -this.direction : 1];
        this.list(this.rows);
      });
      return html("th", numeric ? { class: "number" } : {}, button);
    });
    find("#paths thead").replaceChildren(html("tr", {}, ...headings));
    this.frame.scrollTop = 0;
    this.draw();
  }

  /** Scrolls the chosen path's row into sight. */
  reveal() {
    const top = this.rows.indexOf(this.choices.path) * ROW_HEIGHT, frame = this.frame;
    if (top >= 0) frame.scrollTop = clamp(frame.scrollTop, top + 2 * ROW_HEIGHT - frame.clientHeight, top);
    this.draw();
  }

  draw() {
    const first = Math.max(Math.floor(this.frame.scrollTop / ROW_HEIGHT) - 5, 0), shown = this.rows.slice(first, first + 45);
    /** @type {(rows: number) => HTMLElement} */
    const spacer = (rows) => html("tr", { style: `height: ${Math.max(rows, 0) * ROW_HEIGHT}px` });
    const rows = shown.map((p) => {
      const cells = this.columns.map(({ value, numeric }) =>
        numeric ? html("td", { class: "number" }, number(Number(value(p)))) : html("td", { title: value(p) }, String(value(p))));
      cells[0].prepend(swatch(this.model.colour(p)));
      return html("tr", { "data-path": p, class: p === this.choices.path ? "selected" : "" }, ...cells);
    });
    find("#paths tbody").replaceChildren(spacer(first), ...rows, spacer(this.rows.length - first - shown.length));
  }
}
