// How the run went: its objective and bound over time, and its jobs on the workers.

/** @param {Milestone[]} timeline @param {number} seconds  the length of the run */
function addProgressChart(timeline, seconds) {
  const last = timeline[timeline.length - 1],
    end = Math.max(seconds, last.seconds * 1.08, 0.001);
  // An answer with fewer paths or more penalty may be cheaper for that reason alone, so it is on another scale.
  const comparable = timeline.filter(
    (m) => m.objective === null || (m.paths === last.paths && m.penalty === last.penalty),
  );
  const objectives = comparable.flatMap((m) => (m.objective === null ? [] : [[m.seconds, m.objective]]));
  const bounds = comparable.flatMap((m) => (m.bound > 0 || m === last ? [[m.seconds, m.bound]] : []));
  const first = timeline.find((m) => m.objective !== null);
  let note = first
    ? `The first answer came after ${number(Number(first.seconds.toPrecision(3)))} s.`
    : "No answer was found.";
  const worse = timeline.some((m) => m.penalty) ? " or more penalty" : "";
  if (comparable.length < timeline.length)
    note += ` Answers with fewer than ${count(last.paths, "path")}${worse} are left out.`;
  const range = padded(objectives.concat(bounds).map(([, value]) => value));

  addChart(
    {
      id: "progress",
      title: "Objective and bound",
      note,
      keys: [
        ["#2563eb", "best answer"],
        ["#ea7a12", "lower bound"],
      ],
    },
    (width) => {
      const height = 190,
        y = linear(range, height, 6),
        left = 16 + 7 * Math.max(...y.ticks.map((tick) => number(tick).length), 1);
      const x = linear([0, end], left, width - 24);
      /** @type {(points: number[][], colour: string, radius: number) => SVGElement} */
      const stairs = (points, colour, radius) =>
        svg(
          "g",
          { fill: colour },
          svg("path", {
            d:
              points.map(([t, value], i) => (i ? `H${x(t)}V${y(value)}` : `M${x(t)} ${y(value)}`)).join("") +
              (points.length ? `H${x(end)}` : ""),
            fill: "none",
            stroke: colour,
            "stroke-width": radius - 1,
          }),
          ...points
            .filter((point, i) => points.length < 200 && point[1] !== points[i - 1]?.[1])
            .map(([t, value]) =>
              svg(
                "circle",
                { cx: x(t), cy: y(value), r: radius },
                svg("title", {}, `${number(value)} after ${number(t)} s`),
              ),
            ),
        );
      const grid = y.ticks.flatMap((tick) => [
        svg("path", { d: `M${left} ${y(tick)}H${x(end)}`, stroke: "#1b243012" }),
        rowLabel(number(tick), left, y(tick)),
      ]);
      return chart(
        width,
        height + 24,
        ...grid,
        ...axisBelow(x, height, " s"),
        stairs(bounds, "#ea7a12", 4),
        stairs(objectives, "#2563eb", 3),
      );
    },
  );
}

/** @param {Job[]} jobs @param {number} seconds  the length of the run @param {string[]} palette */
function addScheduleChart(jobs, seconds, palette) {
  const workers = [...new Set(jobs.map((job) => job.worker))].sort(new Intl.Collator("en", { numeric: true }).compare);
  const kinds = [...new Set(jobs.map((job) => job.kind))],
    rowOf = new Map(workers.map((worker, row) => [worker, row]));
  const end = jobs.reduce((latest, job) => Math.max(latest, job.end), Math.max(seconds, 0.001));
  const busy = jobs.reduce((total, job) => total + job.end - job.start, 0) / (end * workers.length);
  const note =
    `${count(jobs.length, "job")} on ${count(workers.length, "worker")}, ` +
    `busy ${Math.round(100 * busy)}% of the time.` +
    (jobs.some((job) => job.region) ? " A number is a region." : "");
  /** @type {(kind: string) => string} */
  const colour = (kind) => palette[kinds.indexOf(kind) % palette.length];

  addChart(
    { id: "schedule", title: "Schedule", note, keys: kinds.map((kind) => [colour(kind), kind]), wide: true },
    (width) => {
      const pitch = clamp(400 / workers.length, 2, 30),
        height = pitch * workers.length,
        names = pitch >= 12 ? workers.map((worker) => shortened(worker, 24)) : [];
      const left = 16 + 7 * Math.max(...names.map((name) => name.length), 0),
        x = linear([0, end], left, width - 24),
        bars = svg("g");
      for (const job of jobs) {
        const top = (rowOf.get(job.worker) ?? 0) * pitch,
          length = Math.max(x(job.end) - x(job.start) - 0.7, 0.7);
        bars.append(
          svg(
            "rect",
            {
              x: x(job.start),
              y: top + pitch * 0.1,
              width: length,
              height: pitch * 0.8,
              rx: length > 6 ? 2 : 0,
              fill: colour(job.kind),
            },
            svg(
              "title",
              {},
              `${job.kind}, ${job.region ? `region ${job.region}` : "whole network"}, on ${job.worker}: ` +
                `${number(job.start)} s to ${number(job.end)} s`,
            ),
          ),
        );
        if (job.region && pitch >= 16 && length > 4 + 7 * String(job.region).length) {
          bars.append(
            svg(
              "text",
              {
                x: x(job.start) + length / 2,
                y: top + pitch / 2 + 4,
                "text-anchor": "middle",
                style: "fill: #fff; pointer-events: none",
              },
              String(job.region),
            ),
          );
        }
      }
      return chart(
        width,
        height + 24,
        ...axisBelow(x, height, " s"),
        ...names.map((name, row) => rowLabel(name, left, (row + 0.5) * pitch)),
        bars,
      );
    },
  );
}
