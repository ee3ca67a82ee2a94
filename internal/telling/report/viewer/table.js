// A sortable table. Only the rows in sight exist, so it takes any number of them.

const ROW_HEIGHT = 44,
  HEADING_HEIGHT = 32,
  LEAD_WIDTH = 150;

/**
 * @typedef {object} Listing  what a table shows
 * @property {"path" | "link"} kind  of its items, which are numbers
 * @property {number} size
 * @property {{title: string, value: (item: number) => string}[]} texts  that the first column can be sorted by
 * @property {{title: string, value: (item: number) => number, unit?: string}[]} numbers  NaN is a blank
 * @property {(item: number) => [(Node | string)[], string]} lead  the two lines of the first column
 */

class Table {
  /**
   * @param {HTMLElement} frame
   * @param {Listing} listing
   * @param {Choices} choices
   * @param {(item: number) => void} choose
   */
  constructor(frame, listing, choices, choose) {
    this.frame = frame;
    this.listing = listing;
    this.chosen = () => choices[listing.kind];
    this.rows = [...Array(listing.size).keys()];
    /** @type {(Listing["texts"][0] | Listing["numbers"][0] | undefined)} */
    this.sortedBy = undefined;
    this.direction = 1;

    const sample = this.rows.filter((item) => item % Math.ceil(listing.size / 500) === 0);
    const widths = listing.numbers.map(
      ({ title, value, unit = "" }) =>
        22 +
        7.6 * Math.max(Math.min(title.length, 12) + 1, ...sample.map((item) => (number(value(item)) + unit).length)),
    );
    /** What the table needs for no number to be cut off. */
    this.width = widths.reduce((a, b) => a + b, LEAD_WIDTH);
    this.head = html("thead");
    this.body = html("tbody");
    const columns = html(
      "colgroup",
      {},
      html("col"),
      ...widths.map((width) => html("col", { style: `width: ${width}px` })),
    );
    frame.append(html("table", { class: "list", style: `min-width: ${this.width}px` }, columns, this.head, this.body));

    frame.addEventListener("scroll", () => this.draw());
    frame.addEventListener("click", (event) => {
      const item = /** @type {HTMLElement} */ (event.target).closest("tr")?.dataset[listing.kind];
      if (item) choose(Number(item) === this.chosen() ? -1 : Number(item));
    });
    frame.addEventListener("keydown", (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (!step || this.rows.length === 0) return;
      event.preventDefault();
      choose(this.rows[clamp(this.rows.indexOf(this.chosen()) + step, 0, this.rows.length - 1)]);
    });
    this.list(this.rows);
  }

  /** @returns {NonNullable<Table["sortedBy"]>[]} */
  columns() {
    return [...this.listing.texts, ...this.listing.numbers];
  }

  /** Takes over the order of another table, for the next listing. @param {Table} old */
  sortAs(old) {
    this.sortedBy = this.columns().find(({ title }) => title === old.sortedBy?.title);
    this.direction = old.direction;
  }

  /** @param {number[]} items */
  list(items) {
    const value = this.sortedBy?.value,
      collator = new Intl.Collator("en", { numeric: true });
    this.rows = items;
    if (value) {
      items.sort((p, q) => {
        const a = value(p),
          b = value(q);
        return this.direction * (typeof a === "number" ? (a || 0) - (Number(b) || 0) : collator.compare(a, String(b)));
      });
    }
    /** @type {(column: NonNullable<Table["sortedBy"]>) => HTMLElement} */
    const sorter = (column) => {
      const current = column === this.sortedBy,
        arrow = current ? (this.direction > 0 ? "↑" : "↓") : "";
      const id = `sort-${this.listing.kind}-${this.columns().indexOf(column)}`;
      return button({ id, title: `Sort by ${column.title}` }, shortened(column.title, 12) + arrow, () => {
        [this.sortedBy, this.direction] = [column, current ? -this.direction : 1];
        this.list(this.rows);
        find(`#${id}`).focus();
      });
    };
    this.head.replaceChildren(
      html(
        "tr",
        {},
        html("th", {}, ...this.listing.texts.map(sorter)),
        ...this.listing.numbers.map((column) => html("th", { class: "number" }, sorter(column))),
      ),
    );
    this.frame.scrollTop = 0;
    this.draw();
  }

  /** Scrolls the chosen row into sight. */
  reveal() {
    const top = this.rows.indexOf(this.chosen()) * ROW_HEIGHT,
      frame = this.frame;
    if (top >= 0) frame.scrollTop = clamp(frame.scrollTop, top + ROW_HEIGHT + HEADING_HEIGHT - frame.clientHeight, top);
    this.draw();
  }

  draw() {
    const { kind, lead, numbers } = this.listing;
    const first = Math.max(Math.floor(this.frame.scrollTop / ROW_HEIGHT) - 5, 0),
      shown = this.rows.slice(first, first + 35);
    /** @type {(rows: number) => HTMLElement} */
    const spacer = (rows) => html("tr", { style: `height: ${Math.max(rows, 0) * ROW_HEIGHT}px` });
    const rows = shown.map((item) => {
      const [upper, lower] = lead(item),
        name = html("div", {}, ...upper);
      return html(
        "tr",
        { [`data-${kind}`]: item, class: item === this.chosen() ? "selected" : "" },
        html("td", { title: `${name.textContent}\n${lower}` }, name, html("div", { class: "note" }, lower)),
        ...numbers.map(({ value, unit = "" }) =>
          html("td", { class: "number" }, isNaN(value(item)) ? "" : number(value(item)) + unit),
        ),
      );
    });
    this.body.replaceChildren(spacer(first), ...rows, spacer(this.rows.length - first - shown.length));
  }
}

/** @param {Model} model @returns {Listing} */
function pathListing(model) {
  /** @type {(path: number, end: number) => string} */
  const end = (path, which) => model.labels[endsOf(model.paths[path])[which]];
  return {
    kind: "path",
    size: model.paths.length,
    texts: [
      { title: capitalised(model.noun), value: (p) => model.names[p] },
      { title: "From", value: (p) => end(p, 0) },
      { title: "To", value: (p) => end(p, 1) },
    ],
    numbers: model.weights.map(({ name, lengths }) => ({ title: name, value: (p) => lengths[p] })),
    lead: (p) => {
      const { shares, change, breaks } = model.about[p],
        doubt = breaks ? "breaks a rule" : model.changed ? "changed request" : "",
        tags = [doubt, shares ? "shares" : "", change === "kept" ? "" : (change ?? "")];
      const marks = tags.filter(Boolean).map((tag) => html("span", { class: "tag" }, tag));
      return [[swatch(model.colour(p)), ...marks, model.names[p]], `${end(p, 0)} → ${end(p, 1)}`];
    },
  };
}

/** @param {Model} model @returns {Listing} */
function linkListing(model) {
  const { links } = model;
  /** @type {Listing["numbers"]} */
  const numbers = [{ title: "load", value: (l) => links[l].load }];
  if (model.limited) {
    numbers.push(
      { title: "capacity", value: (l) => links[l].capacity ?? NaN },
      { title: "full", value: (l) => model.percent(l), unit: "%" },
    );
  }
  return {
    kind: "link",
    size: links.length,
    texts: [{ title: "Link", value: (l) => model.linkName(l) }],
    numbers,
    lead: (l) => [
      [swatch(loadColour(model.percent(l))), model.linkName(l)],
      [links[l].id, count(links[l].paths.length, model.noun)].filter(Boolean).join(" · "),
    ],
  };
}
