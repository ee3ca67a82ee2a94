// What the charts share: a card that redraws at its own width, scales and axes.

/** @typedef {{(value: number): number, ticks: number[]}} Scale */

/**
 * Adds a card to the page, and returns the function that draws it anew.
 * @param {{id: string, title: string, note: string, keys?: [string, string][], wide?: boolean}} card  keys are colours
 *   and their meanings
 * @param {(width: number) => SVGElement} draw @returns {() => void}
 */
function addChart({ id, title, note, keys = [], wide }, draw) {
  const holder = html("div"),
    legend = keys.map(([colour, meaning]) => html("span", {}, swatch(colour), meaning));
  find("#charts").append(
    html(
      "section",
      { class: wide ? "card padded wide" : "card padded", "data-chart": id },
      html("h2", {}, title),
      html("p", { class: "note" }, note),
      holder,
      html("div", { class: "legend" }, ...legend),
    ),
  );
  let width = 0;
  const redraw = () => holder.replaceChildren(draw((width = Math.max(holder.clientWidth, 300))));
  new ResizeObserver(() => holder.clientWidth !== width && requestAnimationFrame(redraw)).observe(holder);
  redraw();
  return redraw;
}

/** @param {number} width @param {number} height @param {...SVGElement} parts @returns {SVGElement} */
function chart(width, height, ...parts) {
  return svg(
    "svg",
    { class: "chart", role: "img", width: "100%", height, viewBox: `0 0 ${width} ${height}` },
    ...parts,
  );
}

/** @param {number[]} values @returns {[number, number]} the least and the greatest, with some room beside them */
function padded(values) {
  const low = values.reduce((a, b) => Math.min(a, b)),
    high = values.reduce((a, b) => Math.max(a, b));
  const room = high - low > 1e-6 * high ? (high - low) / 12 : high / 50 || 1;
  return [Math.max(low - room, 0), high + room];
}

/** @param {[number, number]} values @param {number} start @param {number} end  in pixels @returns {Scale} */
function linear([low, high], start, end) {
  const rough = (high - low) / Math.max(Math.abs(end - start) / (end > start ? 80 : 40), 2),
    power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10),
    ticks = [];
  for (let k = Math.ceil(low / step); k * step <= high && ticks.length < 50; k++) ticks.push(k * step);
  return Object.assign(
    (/** @type {number} */ value) => start + (end - start) * clamp((value - low) / (high - low), 0, 1),
    { ticks },
  );
}

/** @param {Scale} x @param {number} bottom @param {string} [unit] @returns {SVGElement[]} */
function axisBelow(x, bottom, unit = "") {
  return x.ticks.flatMap((tick) => [
    svg("path", { d: `M${x(tick)} 0V${bottom}`, stroke: "#1b243012" }),
    svg("text", { x: x(tick), y: bottom + 16, "text-anchor": "middle" }, number(tick) + unit),
  ]);
}

/** @param {string} text @param {number} right @param {number} middle @returns {SVGElement} */
function rowLabel(text, right, middle) {
  return svg("text", { x: right - 9, y: middle + 4, "text-anchor": "end" }, text);
}
