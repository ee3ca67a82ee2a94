// Builds elements. Users' text enters the page only as text nodes, through these functions.

/** @typedef {Record<string, string | number>} Attributes */

/** @param {string} selector @returns {HTMLElement} */
function find(selector) {
  return /** @type {HTMLElement} */ (document.querySelector(selector));
}

/**
 * @template {Element} T
 * @param {T} node @param {Attributes} attributes @param {(Node | string)[]} children @returns {T}
 */
function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

/** @param {string} tag @param {Attributes} [attributes] @param {...(Node | string)} children @returns {HTMLElement} */
function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/** @param {string} tag @param {Attributes} [attributes] @param {...(Node | string)} children @returns {SVGElement} */
function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} colour @returns {HTMLElement} */
function swatch(colour) {
  return html("i", { class: "key", style: `background: ${colour}` });
}

const NUMBERS = new Intl.NumberFormat("en", { maximumSignificantDigits: 7 });

/** @param {number} x @returns {string} */
function number(x) {
  return x !== 0 && (x >= 1e15 || x < 1e-6)
    ? x.toExponential(3)
    : x >= 1e6
      ? Math.round(x).toLocaleString("en")
      : NUMBERS.format(x);
}

/** @param {number} n @param {string} noun @returns {string} */
function count(n, noun) {
  return `${number(n)} ${noun}${n === 1 ? "" : "s"}`;
}

/** @param {string} text @param {number} most @returns {string} */
function shortened(text, most) {
  const letters = [...text];
  return letters.length > most ? letters.slice(0, most - 1).join("") + "…" : text;
}

/** @param {string} text @returns {string} */
function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** @param {number} x @param {number} low @param {number} high @returns {number} */
function clamp(x, low, high) {
  return Math.min(Math.max(x, low), high);
}

/** @param {Attributes} attributes @param {string} text @param {() => void} act @returns {HTMLElement} */
function button(attributes, text, act) {
  const element = html("button", { type: "button", ...attributes }, text);
  element.addEventListener("click", act);
  return element;
}

/** @param {string} name @returns {string} a file's name without its extension, and safe as part of another's */
function stemOf(name) {
  return (
    name
      .replace(/\.\w+$/, "")
      .replace(/[^\p{L}\p{N}_]+/gu, "-")
      .replace(/^-|-$/g, "")
      .slice(0, 60) || "skein"
  );
}

/** Hands the user a file. @param {string} name @param {Blob} content */
function save(name, content) {
  const address = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  html("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60000);
}
