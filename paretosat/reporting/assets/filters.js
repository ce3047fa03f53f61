// A range for each objective, over its histogram.

const SLIDER_STEPS = 1000;
// A typed number with a comma or with groups, or whose point may have been meant to part thousands.
const OPEN_TO_DOUBT = /[,\s'’]|^\D?[1-9]\d{0,2}(\.\d{3})+$/;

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

/**
 * A typed number as plain digits with a point, or undefined. A lone mark before three digits could be either
 * kind. It is read as this page writes numbers: a point is decimal, and a comma parts thousands.
 */
function typedNumber(text) {
  const [, sign, rest] = /^([-+−]?)(.*)$/s.exec(text);
  const forms = [
    /^(?<whole>\d*)(\.(?<fraction>\d*))?$/,
    /^(?<whole>[1-9]\d{0,2}(?<group>[.,\s'’])\d{3}(\k<group>\d{3})*)((?!\k<group>)[.,](?<fraction>\d*))?$/,
    /^(?<whole>\d*),(?<fraction>\d*)$/,
  ];
  const parts = /\d/.test(rest) && forms.map((form) => form.exec(rest)).find(Boolean)?.groups;
  if (!parts) return undefined;
  const fraction = parts.fraction?.replace(/0+$/, "");
  return `${/[-−]/.test(sign) ? "-" : ""}${parts.whole.replace(/\D/g, "") || 0}${fraction ? `.${fraction}` : ""}`;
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
  const all = tally(loneRows, segments);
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
  const digits = Math.max(textAt(axis, 0).length, textAt(axis, axis.levels.length - 1).length);
  const slider = html("input", { type: "range", max: SLIDER_STEPS, "aria-label": label });
  const box = html("input", { type: "text", "aria-label": label, style: `--digits:${digits}ch` });
  const reading = html("div", { class: "reading hint", role: "status" });
  let written;
  const show = (source) => {
    written = range[end];
    const rank = Math.max(0, Math.min(axis.levels.length - 1, written));
    if (source !== slider) slider.value = SLIDER_STEPS * (written === outermost ? end : shareOf(axis, rank));
    if (source !== box) box.value = textAt(axis, rank);
    box.ariaInvalid = false;
    reading.textContent = "";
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
    const value = typedNumber(text);
    // Unreadable text lifts the limit, or the one that its first digits set would stay.
    set(value ? rankAtValue(axis, end, value) : outermost, box);
    if (value) reading.textContent = OPEN_TO_DOUBT.test(text) ? `Read as ${value}` : "";
    else if (!/^[-+−]?[.,]?$/.test(text)) {
      box.ariaInvalid = true;
      reading.textContent = `“${text}” sets no limit. Write a number such as 1234.5`;
    }
  };
  on("filter", () => written !== range[end] && show());
  on("reset", () => {
    range[end] = outermost;
    show();
  });
  return { slider, box, reading };
}

function setUpFilters() {
  objectives.forEach((axis, at) => {
    const ends = [0, 1].map((end) => rangeEnd(axis, state.ranges[at], end));
    const better = html("span", { class: "hint" }, axis.sense === "min" ? "← lower is better" : "higher is better →");
    const parts = [
      html("div", { class: "name" }, html("b", { title: axis.name }, axis.label), better),
      histogram(axis),
      html("div", { class: "sliders" }, ends.map((end) => end.slider)),
      html("div", { class: "ends" }, ends.map((end) => end.box)),
      html("div", {}, ends.map((end) => end.reading)),
    ];
    byId("ranges").append(html("div", { class: "range" }, parts));
  });
  const kind = byId("kind");
  // An option's value lists the kinds that it keeps.
  const options = data.weighted ? [1, 0].map((each) => [each, kindNames[each]]) : [];
  if (candidateRows.length && candidateRows.length < rows.length) {
    options.unshift(["01", "Proven only"], [CANDIDATE, "Candidates only"]);
  }
  kind.append(...[["", `All ${planNoun}s`], ...options].map(([value, name]) => html("option", { value }, name)));
  if (!options.length) kind.remove();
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
    const unproven = state.points.filter(isCandidate).length;
    const counts = [
      [state.points.length - unproven, provenCount, rowNoun],
      [state.parts.length, segments.length, "segment"],
      [unproven, candidateRows.length, "candidate"],
    ].filter(([, all]) => all);
    byId("count").textContent = counts.map(([some, all, noun]) => `${number(some)} of ${counted(all, noun)}`).join(", ");
  });
}
