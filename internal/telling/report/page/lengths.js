// The paths' lengths against the band that their rules allow.

const BAND = "#d3f0df";

/**
 * Adds a chart with a row for each path. @returns {() => void} draws it anew
 * @param {Model} model @param {Weight} weight @param {Choices} choices @param {(path: number) => void} choose
 */
function addLengthChart(model, weight, choices, choose) {
  const { lengths } = weight,
    bands = lengths.map((_, p) => bandOf(weight, p));
  const order = [...lengths.keys()].sort(
    (p, q) => bands[p][0] - bands[q][0] || bands[p][1] - bands[q][1] || lengths[p] - lengths[q],
  );
  const range = padded(lengths.concat(bands.flat().filter((limit) => limit > 0 && limit < Infinity)));
  const named = order.length <= 24,
    height = named ? Math.max(order.length * 15, 190) : 190,
    pitch = height / order.length;
  // The paths of a request differ only at the end of their names.
  const names = named ? model.names.map((name) => name.replace(/^(.{11}).{2,}(.{4})$/su, "$1…$2")) : [];
  const thickness = Math.min(pitch - 2, 22);
  const mean = lengths.reduce((a, b) => a + b) / lengths.length;
  const crowd = named ? "" : `${count(order.length, "path")}, in order of length. `;
  const note = `${crowd}The mean is ${number(Number(mean.toPrecision(5)))}.`;
  /** @type {[string, string][]} */
  const keys = weight.low ? [[BAND, "allowed by the limits and balance rules"]] : [];

  return addChart(
    { id: "lengths", title: weight.name === "length" ? "Path lengths" : `Path lengths: ${weight.name}`, note, keys },
    (width) => {
      const left = named ? 16 + 8 * Math.max(...names.map((name) => name.length)) : 16,
        x = linear(range, left, width - 20);
      let area = "";
      for (let row = 0, first = 0; row < order.length && weight.low; row++) {
        const [low, high] = bands[order[row]],
          next = bands[order[row + 1]];
        if (named)
          area += `M${x(low) - 1} ${(row + 0.5) * pitch - thickness / 2}H${x(high) + 1}v${thickness}H${x(low) - 1}z`;
        if (named || (next && next[0] === low && next[1] === high)) continue;
        area += `M${x(low) - 1} ${first * pitch}H${x(high) + 1}V${(row + 1) * pitch}H${x(low) - 1}z`;
        first = row + 1;
      }
      /** @type {(p: number, row: number, r: number) => SVGElement} */
      const dot = (p, row, r) =>
        svg(
          "circle",
          {
            cx: x(lengths[p]),
            cy: (row + 0.5) * pitch,
            r,
            fill: model.colour(p),
            stroke: p === choices.path ? INK : "#fff",
            "stroke-width": p === choices.path ? 2 : 1,
          },
          svg("title", {}, `${model.names[p]}: ${describeLength(weight, p)}`),
        );
      const marks = named
        ? order.flatMap((p, row) => [rowLabel(names[p], left, (row + 0.5) * pitch), dot(p, row, 6)])
        : [
            svg("path", {
              d: order.map((p, row) => `M${x(lengths[p]).toFixed(1)} ${((row + 0.5) * pitch).toFixed(1)}h0`).join(""),
              stroke: "#2563eb",
              "stroke-width": 4,
              "stroke-linecap": "round",
            }),
          ];
      if (!named && choices.path >= 0) marks.push(dot(choices.path, order.indexOf(choices.path), 6));
      const drawn = chart(
        width,
        height + 24,
        svg("path", { d: area, fill: BAND, class: "band" }),
        ...axisBelow(x, height),
        ...marks,
      );
      drawn.style.cursor = "pointer";
      drawn.addEventListener("click", (event) =>
        choose(
          order[clamp(Math.floor((event.clientY - drawn.getBoundingClientRect().top) / pitch), 0, order.length - 1)],
        ),
      );
      return drawn;
    },
  );
}
