// Talks to the service. A request that gets no answer is sent again, so each must be safe to repeat.

/**
 * @typedef {object} Summary  of a loaded network
 * @property {string} name
 * @property {string} created
 * @property {string} format
 * @property {number} nodes
 * @property {number} arcs
 * @property {number} loops
 * @property {number} one_way
 * @property {boolean} arc_ids
 * @property {boolean} directed
 * @property {{name: string, weight: boolean}[] | null} columns
 * @property {string[] | null} weights
 * @property {string[] | null} warnings
 *
 * @typedef {object} Run  or a study
 * @property {string} id
 * @property {"queued" | "running" | "finished" | "cancelled" | "failed"} state
 * @property {string} created
 * @property {string} [network]
 * @property {string} [error]
 * @property {Record<string, any>} [settings]
 * @property {string} status
 * @property {string} phase
 * @property {number} seconds
 * @property {number} paths
 * @property {number} [penalty]
 * @property {number} objective
 * @property {number} bound
 *
 * @typedef {{name: string, nodes: string[], arcs: number[], arc_ids?: string[], lengths: Record<string, number>}} Route
 * @typedef {{status: string, objective: number, paths: Route[], reason?: string,
 *   nearest?: {key: string, value: number, change: string}}} Result
 * @typedef {{name: string, slots: number, busy: number}} Pooled
 * @typedef {{place?: string, file?: string, line?: number, value?: string, message: string, suggestion?: string}}
 *   Mistake
 */

/** Why something that the user asked for cannot be done. */
class Refusal extends Error {
  /** @param {string | Mistake[]} mistakes @param {number} [status] */
  constructor(mistakes, status = 0) {
    super("refused");
    this.mistakes = typeof mistakes === "string" ? [{ message: mistakes }] : mistakes;
    this.status = status;
  }
}

/** @type {Promise<void> | null} */
let tokenAsked = null;

/** @returns {Promise<void>} ends when the user has given a token; all who ask meanwhile share one dialog */
function askForToken() {
  const dialog = /** @type {HTMLDialogElement} */ (find("#login")),
    field = /** @type {HTMLInputElement} */ (find("#login input"));
  return (tokenAsked ??= new Promise((resolve) => {
    find("#login h2").textContent = sessionStorage.getItem("token")
      ? "That token was refused"
      : "This service needs its token";
    dialog.onclose = () => {
      sessionStorage.setItem("token", field.checkValidity() ? field.value.trim() : "");
      [field.value, tokenAsked] = ["", null];
      resolve();
    };
    dialog.showModal();
  }));
}

/**
 * @param {string} method
 * @param {string} path  under v1/
 * @param {FormData | Blob | object} [body]
 * @returns {Promise<Blob>}
 */
async function call(method, path, body) {
  const mostTries = 4,
    isRaw = body === undefined || body instanceof FormData || body instanceof Blob,
    key = crypto.getRandomValues(new BigUint64Array(2)).join("-");
  for (let tries = 1; ;) {
    const token = sessionStorage.getItem("token"),
      headers = new Headers(token ? { Authorization: `Bearer ${token}` } : {});
    if (!isRaw) headers.set("Content-Type", "application/json");
    if (method === "POST") headers.set("Idempotency-Key", key);
    const { status, content } = await fetch(`v1/${path}`, {
      method,
      headers,
      body: isRaw ? body : JSON.stringify(body),
    })
      .then(async (response) => ({ status: response.status, content: await response.blob() }))
      .catch(() => ({ status: 0, content: new Blob() }));
    if (status >= 200 && status < 300) return content;
    if (status === 401) {
      if (token === sessionStorage.getItem("token")) await askForToken();
    } else if ([0, 502, 503, 504].includes(status) && tries < mostTries) {
      await untilReachable(200 * tries++);
    } else {
      throw await refusalOf(status, content);
    }
  }
}

/** @param {number} first  the milliseconds before the first try */
async function untilReachable(first) {
  for (let wait = first; ; wait = Math.min(2 * wait, 2000)) {
    await pause(wait);
    const response = await fetch("healthz", { cache: "no-store" }).catch(() => null);
    update({ offline: !response?.ok });
    if (response?.ok) return;
  }
}

/** @param {number} status @param {Blob} content @returns {Promise<Refusal>} */
async function refusalOf(status, content) {
  const { detail, errors } = await new Response(content).json().catch(() => ({}));
  const lost =
    "The connection breaks each time. A file may be too large for the service, or have changed on your disk.";
  return new Refusal(errors ?? detail ?? (status ? `The service answers with status ${status}.` : lost), status);
}

/** @param {string} method @param {string} path @param {FormData | Blob | object} [body] @returns {Promise<any>} */
async function ask(method, path, body) {
  return JSON.parse(await (await call(method, path, body)).text());
}

/** @param {string} path @returns {Promise<any>} */
function get(path) {
  return ask("GET", path);
}

/** Deletes what may be gone already. @param {string} path */
async function discard(path) {
  await call("DELETE", path).catch((error) => error.status === 404 || Promise.reject(error));
}

/** @param {string} path  of a network or a run @returns {Promise<Payload>} */
async function getDrawing(path) {
  return unzipped(await call("GET", `${path}/drawing`)).json();
}

/**
 * Has the service tell what a file holds, or read it as keys of a problem.
 * @param {File} file @param {Record<string, string>} [query]
 * @returns {Promise<{parts?: {role: Holding | "", sheet?: string}[], keys: Problem, warnings?: string[]}>}
 */
function inspect(file, query) {
  return ask("POST", `files?${new URLSearchParams({ filename: file.name, ...query })}`, file);
}

/** @param {string} name @returns {string} */
function networkPath(name) {
  return `networks/${encodeURIComponent(name)}`;
}

/** @param {Run} run @returns {boolean} */
function isLive(run) {
  return run.state === "queued" || run.state === "running";
}

/** @param {{status: string} | null | undefined} run  or a result @returns {boolean} */
function hasAnswer(run) {
  return run?.status === "optimal" || run?.status === "feasible";
}

/** @param {number} milliseconds @returns {Promise<void>} */
function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
