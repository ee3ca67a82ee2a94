// Puts the explorer, the charts and the downloads of a report to work. The script ends by calling main.

async function main() {
  /** @type {Payload} */
  const payload = await unzipped(decoded(find("#payload"))).json();
  find("#payload").remove();
  const model = new Model(payload),
    { timeline, jobs, seconds } = payload;
  const explorer = new Explorer(model, { chosen: () => lengthCharts.forEach((redraw) => redraw()) });

  const ruled = model.weights.filter((weight) => weight.low),
    charted = ruled.length ? ruled : model.weights.slice(0, 1);
  /** @type {(() => void)[]} */
  const lengthCharts = (model.paths.length ? charted : []).map((weight) =>
    addLengthChart(model, weight, explorer.choices, (path) => {
      explorer.choose({ path }, true);
      find("main").scrollIntoView({ block: "nearest", behavior: "smooth" });
    }),
  );
  const progressed = timeline?.some((m) => m.objective !== null || m.bound > 0);
  if (timeline && progressed && !(payload.unanswered && model.paths.length)) addProgressChart(timeline, seconds);
  if (jobs) addScheduleChart(jobs, seconds, model.palette);
  find("#caveats").textContent = model.caveats;
  offerDownloads(explorer.map.canvas);
  explorer.start();
  find("#waiting").remove();
  document.body.dataset.ready = "true";
}

/** @param {Element} holder  of Base64 @returns {Blob} */
function decoded(holder) {
  const text = atob(holder.textContent ?? ""),
    bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Blob([bytes]);
}

/** @param {HTMLCanvasElement} canvas */
function offerDownloads(canvas) {
  const stem = `${stemOf(find("h1").textContent ?? "")}-result`;
  for (const offer of document.querySelectorAll(".downloads button")) {
    const extension = offer.getAttribute("data-extension"),
      holder = offer.querySelector("span");
    offer.addEventListener("click", async () => {
      if (holder) save(stem + extension, await unzipped(decoded(holder)).blob());
      else canvas.toBlob((picture) => picture && save(stem + extension, picture));
    });
  }
}
