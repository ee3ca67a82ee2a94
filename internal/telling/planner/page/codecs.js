// How each kind of value is written in a field, and read from one. What cannot be read is kept as it was typed.

/**
 * @typedef {object} Codec
 * @property {(value: any) => string} format
 * @property {(text: string, old: any, settled: boolean) => unknown} parse  settled: typing has ended
 * @property {(value: any) => boolean} [isKnown]  to the network
 * @property {(text: string) => string[]} [suggest]
 * @property {"node" | "link"} [picks]  from the map
 * @property {boolean} [single]  a click replaces what is there
 */

/** @returns {Gazetteer | undefined} */
function gazetteer() {
  return state.network?.names;
}

/**
 * Splits a list, but keeps a name whole that holds a separator itself.
 * @param {string} text @param {(name: string) => boolean} [isName] @param {RegExp} [separator] @returns {string[]}
 */
function itemsIn(text, isName = () => false, separator = /([,;|])/) {
  const pieces = text.split(separator),
    items = [];
  for (let first = 0, last = 0; first < pieces.length; first = last + 2) {
    last = Math.min(first + 8, pieces.length - 1);
    while (
      last > first &&
      !isName(
        pieces
          .slice(first, last + 1)
          .join("")
          .trim(),
      )
    )
      last -= 2;
    items.push(
      pieces
        .slice(first, last + 1)
        .join("")
        .trim(),
    );
  }
  return items.filter(Boolean);
}

/** @template T @param {T[]} list @returns {T[] | undefined} */
function unlessEmpty(list) {
  return list.length ? list : undefined;
}

/** @type {Codec} */
const textCodec = { format: (value) => String(value ?? ""), parse: (text) => text.trim() || undefined };

/** @type {Codec} */
const numberCodec = {
  format: textCodec.format,
  parse: (text) => (isFinite(numberIn(text)) ? Number(text) : text.trim() || undefined),
  isKnown: (value) => isFinite(numberIn(value)),
};

/** @type {Codec} */
const percentCodec = {
  format: (value) => (isFinite(numberIn(value)) ? String(rounded(100 * value)) : String(value ?? "").replace(/%$/, "")),
  parse: (text) => {
    const percent = text.replace("%", "").trim();
    return isFinite(numberIn(percent)) ? rounded(Number(percent) / 100) : percent || undefined;
  },
};

/** @type {Codec} */
const countCodec = {
  format: (value) => {
    const { min, max } = rangeOf(value);
    if (value === undefined || isNaN(min + max)) return textCodec.format(value);
    return max === Infinity ? (min ? `${min}+` : "all") : min === max ? String(min) : `${min}–${max}`;
  },
  parse: (text) => {
    const [, min, more, max] = /^\s*(\d+)\s*(?:(\+)|(?:[-–]|to)\s*(\d+))?\s*$/.exec(text) ?? [];
    if (!min) return /^\s*(all|max)\s*$/i.test(text) ? "max" : text.trim() || undefined;
    return more || max ? { min: Number(min), ...(max && { max: Number(max) }) } : Number(min);
  },
  isKnown: (value) => !Object.values(rangeOf(value)).some(isNaN),
};

/** @param {string[]} known  to suggest @returns {Codec} for a list of words */
function wordsCodec(known) {
  return {
    format: (value) => listOf(value).join(", "),
    parse: (text) => unlessEmpty(itemsIn(text, (word) => known.includes(word))),
    suggest: (text) => known.filter((word) => folded(word).includes(folded(text))).slice(0, 12),
  };
}

/** @param {unknown} node  a name or a position @returns {string} */
function nodeText(node) {
  if (isMap(node)) return Object.entries(node).flat().join(" ");
  const v = gazetteer()?.nodeOf(String(node)) ?? -1;
  return v < 0 ? String(node) : /** @type {Gazetteer} */ (gazetteer()).shown(v);
}

/** @param {string} text @param {boolean} settled @returns {string | Record<string, number>} */
function nodeIn(text, settled) {
  const names = gazetteer(),
    [, east, x, north, y] = /^(lon|x) +(-?[\d.]+) +(lat|y) +(-?[\d.]+)$/.exec(text) ?? [];
  if (east) return { [east]: Number(x), [north]: Number(y) };
  const v = (settled ? names?.guess(text) : names?.nodeOf(text)) ?? -1;
  return names && v >= 0 ? names.stored(v) : text;
}

/** @param {string} text @param {boolean} settled @param {RegExp} [separator] @returns {unknown[]} */
function nodesIn(text, settled, separator) {
  /** @type {(name: string) => boolean} */
  const isName = (name) => (gazetteer()?.nodeOf(name) ?? -1) >= 0 && !/\)\s*[,;|>→]/.test(name);
  return itemsIn(text, isName, separator).map((item) => nodeIn(item, settled));
}

/** @type {Codec} */
const nodesCodec = {
  format: (value) => listOf(value).map(nodeText).join("; "),
  parse: (text, _, settled) => unlessEmpty(nodesIn(text, settled)),
  isKnown: (value) => listOf(value).every((node) => isMap(node) || gazetteer()?.mayBeNode(String(node))),
  suggest: (text) => gazetteer()?.suggestNodes(text) ?? [],
  picks: "node",
};

/** @type {Codec} */
const endCodec = {
  ...nodesCodec,
  parse: (text, _, settled) => {
    const nodes = nodesIn(text, settled);
    return nodes.length > 1 ? nodes : nodes[0];
  },
  single: true,
};

/** @type {Codec} */
const routeCodec = { ...nodesCodec, parse: (text, _, settled) => unlessEmpty(nodesIn(text, settled, /([,;|>→])/)) };

/** @type {Codec} */
const turnsCodec = {
  format: (value) =>
    listOf(value)
      .map((turn) => listOf(turn).map(nodeText).join(" > "))
      .join("; "),
  parse: (text, _, settled) =>
    unlessEmpty(itemsIn(text, undefined, /(;)/).map((turn) => nodesIn(turn, settled, /([>→])/))),
  isKnown: (value) => listOf(value).every((turn) => listOf(turn).length === 3 && nodesCodec.isKnown?.(turn)),
};

/** @type {Codec} for the ids and the arcs of an area together */
const linksCodec = {
  format: (area) => {
    const ids = listOf(area?.ids).map(String),
      pairs = listOf(area?.arcs).map((pair) => listOf(pair).map(nodeText).join(" – "));
    return [...(gazetteer()?.shownLinks(ids) ?? ids), ...pairs].join("; ");
  },
  parse: (text, area) => {
    /** @type {(name: string) => boolean} */
    const isName = (name) => Boolean(gazetteer()?.linksOf(name)) && !/\)\s*[,;|]/.test(name);
    const links = itemsIn(text, isName).map((item) => gazetteer()?.linksOf(item) ?? { ids: [item] });
    const withIDs = withValue(area, ["ids"], unlessEmpty([...new Set(links.flatMap((link) => link.ids ?? []))]));
    return withValue(withIDs, ["arcs"], unlessEmpty(links.flatMap((link) => link.arcs ?? [])));
  },
  isKnown: (area) =>
    !state.network?.model.arcs.described || listOf(area.ids).every((id) => gazetteer()?.arcsByID.has(String(id))),
  suggest: (text) => gazetteer()?.suggestLinks(text) ?? [],
  picks: "link",
};
