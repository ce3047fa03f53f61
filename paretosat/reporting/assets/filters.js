// A range for each objective, over its histogram.

const SLIDER_STEPS = 1000;

function rankAtShare(axis, end, share) {
  if (axis.levels.length === 1) return 0;
  if (segments.length) return rankOfNumber(axis, between(+axis.levels[0], +axis.levels.at(-1), share));
  return end
    ? firstRank(axis, (rank) => shareOf(axis, rank) > share) - 1
    : firstRank(axis, (rank) => shareOf(axis, rank) >= share);
}

function rankAtValue(axis, end, text) {
  if (segments.length) {
    const rank = rankOfNumber(axis, +text);
    return end ? Math.min(rank, axis.levels.length - 1) : Math.max(rank, 0);
  }
  const excess = (rank) => difference(textAt(axis, rank), text);
  return end
    ? firstRank(axis, (rank) => !/^(-|0$)/.test(excess(rank))) - 1
    : firstRank(axis, (rank) => !excess(rank).startsWith("-"));
}

function histogram(axis) {
  const size = objectives.length > 3 ? 24 : 48;
  const binOf = (row) => Math.min(size - 1, Math.floor(shareOf(axis, axis.ranks[row]) * size));
  const tally = (points, parts) => {
    const counts = Array(size).fill(0);
    for (const row of points) counts[binOf(row)]++;
    for (const { ends } of parts) {
      const bins = ends.map(binOf);
      for (let bin = Math.min(...bins); bin <= Math.max(...bins); bin++) counts[bin]++;
    }
    return counts;
  };
  const all = tally(pointRows, segments);
  const bars = all.map((count) => html("div", { style: `height:${(100 * count) / Math.max(...all)}%` }, html("i")));
  on("filter", () =>
    tally(state.points, state.parts).forEach((count, at) => (bars[at].firstChild.style.height = `${(100 * count) / (all[at] || 1)}%`)),
  );
  return html("div", { class: "histogram" }, bars);
}

/** The slider and the box for one end of a range. Neither is rewritten while it is the one in use. */
function rangeEnd(axis, range, end) {
  const label = `${axis.name}, ${end ? "at most" : "at least"}`;
  const outermost = end ? axis.levels.length - 1 : 0;
  const width = Math.max(7, textAt(axis, 0).length, textAt(axis, axis.levels.length - 1).length) + 3;
  const slider = html("input", { type: "range", max: SLIDER_STEPS, "aria-label": label });
  const box = html("input", { type: "text", "aria-label": label, style: `width:${width}ch` });
  let written;
  const show = (source) => {
    written = range[end];
    const rank = Math.max(0, Math.min(axis.levels.length - 1, written));
    if (source !== slider) slider.value = SLIDER_STEPS * (written === outermost ? end : shareOf(axis, rank));
    if (source !== box) box.value = textAt(axis, rank);
    box.ariaInvalid = false;
    slider.style.zIndex = !end && slider.value > SLIDER_STEPS / 2 ? 1 : 0; // so that met thumbs can part
  };
  const set = (rank, source) => {
    range[end] = rank;
    show(source);
    applyFilters();
  };
  slider.disabled = axis.levels.length === 1;
  slider.oninput = () => set(rankAtShare(axis, end, slider.value / SLIDER_STEPS), slider);
  box.oninput = () => {
    const text = box.value.trim();
    if (!text) set(outermost, box);
    else if (/^[-+]?(\d+\.?\d*|\.\d+)$/.test(text)) set(rankAtValue(axis, end, text), box);
    else box.ariaInvalid = true;
  };
  on("filter", () => written !== range[end] && show());
  on("reset", () => {
    range[end] = outermost;
    show();
  });
  return { slider, box };
}

function setUpFilters() {
  objectives.forEach((axis, at) => {
    const ends = [0, 1].map((end) => rangeEnd(axis, state.ranges[at], end));
    const better = html("span", { class: "hint" }, axis.sense === "min" ? "← lower is better" : "higher is better →");
    const parts = [
      html("div", { class: "name" }, html("b", { title: axis.name }, axis.name), better),
      histogram(axis),
      html("div", { class: "sliders" }, ends.map((end) => end.slider)),
      html("div", { class: "ends" }, ends.map((end) => end.box)),
    ];
    byId("ranges").append(html("div", { class: "range" }, parts));
  });
  const kind = byId("kind");
  for (const option of kind.options) if (option.value) option.text = kindNames[option.value];
  if (!data.weighted) kind.remove();
  kind.onchange = () => {
    state.kind = kind.value;
    applyFilters();
  };
  byId("reset").onclick = () => {
    state.kind = kind.value = "";
    announce("reset");
    applyFilters();
  };
  on("filter", () => {
    const kinds = [[state.points, pointRows, rowNoun], [state.parts, segments, "segment"]].filter(([, all]) => all.length);
    byId("count").textContent = kinds.map(([some, all, noun]) => `${number(some.length)} of ${counted(all.length, noun)}`).join(", ");
  });
}
