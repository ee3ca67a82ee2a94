// Sends the user's files to the service, and lists the networks that it holds.

/** @typedef {{arcs: File, nodes?: File, settings: [string, string][]}} Upload */

class NetworkPanel {
  /** @param {(network: Network) => Promise<void>} show */
  constructor(show) {
    this.show = show;
    this.form = /** @type {HTMLFormElement} */ (find("#reading"));
    this.list = /** @type {HTMLSelectElement} */ (find("#networks"));
    /** @type {Map<string, Upload>} what this tab has sent, by the network's name */
    this.uploads = new Map();
    /** @type {{arcs: File, nodes?: File} | null} the files that the settings are about */
    this.files = null;

    this.list.addEventListener("change", () =>
      attempt("The network cannot be shown", () => this.open(this.list.value)),
    );
    this.form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.send();
    });
    this.onFiles("#arcs-file", (files) => this.take(files));
    this.onFiles("#nodes-file", ([nodes]) => {
      if (this.files) this.files.nodes = nodes;
      this.send();
    });
    for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
      addEventListener(type, (event) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        document.body.classList.toggle("dragging", type === "dragover");
        if (type === "drop") this.take([...event.dataTransfer.files]);
      });
    }
  }

  /** @param {string} selector @param {(files: File[]) => void} take */
  onFiles(selector, take) {
    const input = /** @type {HTMLInputElement} */ (find(selector));
    input.addEventListener("change", () => {
      if (input.files?.length) take([...input.files]);
      input.value = ""; // so that the same file can be chosen again
    });
  }

  /** Of two files, the nodes are in the one that is named so, or else in the smaller. @param {File[]} files */
  take(files) {
    if (files.length > 2 || files.some((file) => /\.(shp|dbf|shx)$/i.test(file.name))) {
      const advice = "Give one file of links, and at most one of nodes. Put the files of a shapefile into one .zip.";
      return attempt("These files do not make one network", () => Promise.reject(new Refusal(advice, [])));
    }
    /** @type {(file: File) => number} */
    const nodeLike = (file) => Number(/node|site|cit(y|ies)|point|place|station|vert|\.co$/i.test(file.name));
    const [arcs, nodes] = files.sort((a, b) => nodeLike(a) - nodeLike(b) || b.size - a.size);
    this.files = { arcs, nodes };
    this.form.reset();
    return this.send();
  }

  /** @returns {[string, string][]} */
  settings() {
    const others = /** @type {HTMLInputElement} */ (find("#other-settings")).value
      .split(";")
      .map((pair) => pair.split(/[:=](.*)/));
    /** @type {[string, string][]} */
    const all = [...new FormData(this.form), ...others].map(([key, value = ""]) => [key.trim(), String(value).trim()]);
    return all.filter(([key, value]) => key && value);
  }

  async send() {
    if (!this.files) return;
    const upload = { ...this.files, settings: this.settings() },
      body = new FormData(),
      about = find("#about"),
      before = about.textContent;
    body.append("arcs", upload.arcs);
    if (upload.nodes) body.append("nodes", upload.nodes);
    find("#settings").hidden = false;
    about.textContent = `Reading ${upload.arcs.name}…`;
    await attempt(`${upload.arcs.name} cannot be read`, async () => {
      try {
        const name = await this.freeName(stemOf(upload.arcs.name));
        await call("PUT", `${networkPath(name)}?${new URLSearchParams(upload.settings)}`, body);
        this.uploads.set(name, upload);
        await this.open(name);
      } catch (error) {
        about.textContent = before;
        find("#settings").setAttribute("open", "");
        throw error;
      }
    });
  }

  /**
   * Others may be using a network of the same name, so only this tab's own are replaced.
   * @param {string} stem
   * @returns {Promise<string>}
   */
  async freeName(stem) {
    const taken = await this.refresh();
    let name = stem;
    for (let n = 2; taken.includes(name) && !this.uploads.has(name); n++) name = `${stem}-${n}`;
    return name;
  }

  /** @param {string} [chosen] @returns {Promise<string[]>} the names of the loaded networks */
  async refresh(chosen = this.list.value) {
    /** @type {{networks: Network[]}} */
    const { networks } = await get("networks"),
      names = networks.map(({ name }) => name);
    this.list.replaceChildren(
      html("option", { value: "", hidden: "" }, "Loaded networks"),
      ...names.map((name) => html("option", { value: name }, name)),
    );
    this.list.value = names.includes(chosen) ? chosen : "";
    this.list.hidden = names.length === 0;
    return names;
  }

  /** @param {string} name */
  async open(name) {
    /** @type {Network} */
    const network = await get(networkPath(name)),
      upload = this.uploads.get(name);
    await Promise.all([this.refresh(name), this.show(network)]);
    this.files = upload ? { arcs: upload.arcs, nodes: upload.nodes } : null;
    find("#settings").hidden = !upload;
    find("#about").textContent =
      `${count(network.nodes, "node")} and ${count(network.arcs, network.directed ? "one-way link" : "link")}` +
      (upload ? `, from ${[upload.arcs.name, upload.nodes?.name].filter(Boolean).join(" and ")}.` : ".");
    const hints = (network.warnings ?? []).map((warning) => html("p", {}, warning));
    if (
      upload &&
      network.directed &&
      network.one_way === network.arcs - network.loops &&
      !field(this.form, "directed").value
    ) {
      hints.unshift(
        html(
          "p",
          {},
          "No link has one that leads back. ",
          button({ id: "both-ways", class: "link" }, "They run both ways", () => {
            field(this.form, "directed").value = "false";
            this.send();
          }),
        ),
      );
    }
    find("#hints").replaceChildren(...hints);
  }

  /**
   * @param {string} name
   * @returns {Record<string, unknown>} the key network of a problem file that lies beside the files
   */
  source(name) {
    const upload = this.uploads.get(name);
    /** @type {Record<string, any>} */
    const source = { arcs: upload?.arcs.name ?? name, ...(upload?.nodes && { nodes: upload.nodes.name }) };
    for (const [key, text] of upload?.settings ?? []) {
      const [outer, inner] = key.split(/\.(.*)/),
        typed = ["directed", "geographic", "snap", "blank"].includes(outer);
      const value = !typed ? text : isNaN(Number(text)) ? text === "true" : Number(text);
      source[outer] = inner ? { ...source[outer], [inner]: value } : value;
    }
    return source;
  }
}
