// The heading, the theme, and the start.

const pointOf = (row) => objectives.map((axis) => axis.ranks[row]).join();
const unsupportedPoints = new Set(rows.filter((row) => !kinds[row]).map(pointOf)).size;

function showStanding() {
  Object.assign(byId("status"), { textContent: standing.label, className: standing.status });
  byId("notes").textContent = standing.notes;
  const figures = [
    [number(data.points), data.points === 1 ? "point" : "points"],
    [number(objectives.length), objectives.length === 1 ? "objective" : "objectives"],
  ];
  if (segments.length) figures.splice(data.points ? 1 : 0, data.points ? 0 : 1, [number(segments.length), segments.length === 1 ? "segment" : "segments"]);
  if (candidateRows.length) figures.splice(-1, 0, [number(candidateRows.length), candidateRows.length === 1 ? "candidate" : "candidates"]);
  else if (data.points > 1 && data.weighted) figures.push([number(unsupportedPoints), "no weighted sum finds"]);
  if (provenCount > data.points) figures.push([number(provenCount), "solutions"]);
  if (standing.gap) figures.push([standing.gap, "gap"]);
  if (standing.candidateGap) figures.push([standing.candidateGap, candidateRows.length ? "gap with candidates" : "gap"]);
  byId("figures").append(...figures.map(([value, name]) => html("div", {}, html("dt", {}, name), html("dd", {}, value))));
}

function showQuestion() {
  const part = ([heading, entries]) => html("div", {}, html("dt", {}, heading), entries.map((entry) => html("dd", {}, entry)));
  byId("question").append(...data.question.map(part));
}

function showLegend() {
  const entry = (style, name) => html("span", {}, html("i", { class: `mark ${style}` }), name);
  byId("legend").append(
    ...(data.weighted ? [1, 0].map((kind) => html("span", {}, mark(kind), kindNames[kind])) : []),
    ...(!data.weighted && (provenCount || !candidateRows.length) ? [entry("", candidateRows.length ? kindNames[1] : "Point")] : []),
    ...(segments.length ? [entry("line", "Segment"), entry("open", "Open end, left out")] : []),
    ...(candidateRows.length ? [entry("candidate", kindNames[CANDIDATE])] : []),
    ...(data.band ? [entry("band", "Better plans may lie here")] : []),
    entry("faded", "Filtered out"),
  );
  const hints = [
    segments.length && "Every place along a segment is a solution. Click anywhere on one to see it.",
    data.band && "It is proven that no solution lies on the better side of the band, which may run off the plot.",
    data.weighted && `Whatever positive weights the objectives are given, another ${planNoun} scores better than a diamond.`,
    data.weighted && !standing.whole && "These points may not be the whole front, so a circle may yet lose to one that was not found.",
  ];
  byId("support").textContent = hints.filter(Boolean).join(" ");
}

function showEmpty() {
  const empty = byId("empty");
  const { status, conflict } = standing;
  const why = status === "infeasible" ? "No solution meets all that was asked." : "The run stopped before it found a solution.";
  empty.append(html("p", {}, why));
  if (conflict.length) {
    empty.append(html("h3", {}, "These cannot be met together"), html("ul", {}, conflict.map((name) => html("li", {}, name))));
  }
  empty.hidden = false;
}

function setUpTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const { dataset } = document.documentElement;
  const use = (dark) => {
    dataset.theme = dark ? "dark" : "light";
    announce("look");
  };
  system.onchange = () => use(system.matches);
  byId("theme").onclick = () => use(dataset.theme === "light");
  use(system.matches);
}

function setUpPlots() {
  byId("tradeoff").hidden = false;
  byId("profiles").hidden = objectives.length < 3;
  new (segments.length ? SegmentScatter : Scatter)();
  if (objectives.length > 2) new Parallel();
  // It also reports the size at the start, which draws the plots.
  new ResizeObserver(() => announce("look")).observe(byId("scatter"));
}

setUpTheme();
showStanding();
showQuestion();
if (rows.length) {
  document.querySelector("main").hidden = false;
  showLegend();
  setUpFilters();
  setUpTable();
  setUpSolution();
  on("filter", () => showDecisions());
  const onePoint = data.points + candidateRows.length === 1 && !segments.length;
  if (onePoint) state.picked = [0];
  document.body.classList.toggle("one-point", onePoint);
  byId("frequencies").hidden = rows.length === 1;
  applyFilters();
  announce("pick");
  if (!onePoint && objectives.length > 1) setUpPlots();
} else showEmpty();
