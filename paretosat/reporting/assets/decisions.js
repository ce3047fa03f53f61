// How often each decision is taken, among the rows that the ranges leave.

const DECISIONS_A_TIME = 100;
const MOST_VALUES_SHOWN = 12;
const LONGEST_NAME_BESIDE = 16; // A longer name has a line of its own, above its bar.
const LETTERS_IN_BAR = 20;

/** Never 0% or 100% unless it is so. */
function percent(count, total) {
  if (count === 0 || count === total) return count ? "always" : "never";
  return `${Math.max(1, Math.min(99, Math.round((100 * count) / total)))}%`;
}

/** A Boolean has the count of its 1; any other decision those of its values, commonest first. A real has its span. */
function tallied(decision) {
  if (isReal(decision)) {
    const ranks = state.shown.map((row) => decision.ranks[row]);
    const span = [Math.min, Math.max].map((outer) => ranks.reduce((a, b) => outer(a, b)));
    const texts = [...new Set(span.map((rank) => textAt(decision, rank)))];
    return { decision, span: texts.join(" to "), settled: texts.length === 1 };
  }
  const counts = new Uint32Array(decision.levels.length);
  for (const row of state.shown) counts[decision.ranks[row]]++;
  const values = decision.levels.map((level, rank) => [level, counts[rank]]).filter(([, count]) => count);
  const bars = decision.boolean ? values.filter(([level]) => level === "1") : values.sort((a, b) => b[1] - a[1]);
  return { decision, bars: bars.slice(0, MOST_VALUES_SHOWN), top: bars[0]?.[1] ?? 0, settled: values.length === 1 };
}

function decisionLine({ decision, bars, top, span }) {
  const name = html("span", { class: decision.name.length > LONGEST_NAME_BESIDE ? "above" : undefined }, decision.name);
  if (span) return html("div", { class: "decision" }, name, html("span", { class: "span" }, span));
  const total = state.shown.length;
  const fits = (level, count) => level.length <= (LETTERS_IN_BAR * count) / total;
  // Words that the bar has no room for are listed under it.
  const listed = decision.texts > 0 && !bars.every((bar) => fits(...bar));
  const entry = ([level, count]) => html("li", {}, `${level}: ${percent(count, total)}`);
  const bar = ([level, count]) =>
    html(
      "span",
      { style: `width:${(100 * count) / total}%`, title: `${decision.name} = ${level} in ${number(count)} of ${number(total)}` },
      decision.boolean || listed || !fits(level, count) ? "" : level,
    );
  return html(
    "div",
    { class: "decision" },
    name,
    html("div", { class: "shares" }, bars.map(bar)),
    html("span", {}, percent(top, total)),
    listed ? html("ul", {}, bars.map(entry)) : [],
  );
}

function showDecisions(most = DECISIONS_A_TIME) {
  const tallies = state.shown.length ? decisions.map(tallied) : [];
  // Those still open come first: they are what is left to decide.
  tallies.sort((a, b) => a.settled - b.settled || a.decision.boolean - b.decision.boolean || (a.decision.boolean ? b.top - a.top : 0));
  const settled = tallies.filter((tally) => tally.settled).length;
  const agreed = settled ? `, which agree on ${number(settled)} of ${counted(decisions.length, "decision")}` : "";
  const { points, parts } = state;
  const among = [points.length && counted(points.length, candidateRows.length ? planNoun : rowNoun), parts.length && `ends of ${counted(parts.length, "segment")}`];
  byId("agreement").textContent = state.shown.length
    ? `Among the ${among.filter(Boolean).join(" and the ")} in range${state.shown.length > 1 ? agreed : ""}.`
    : `No ${planNoun} is in these ranges.`;
  const more = html("button", { id: "more", onclick: () => showDecisions(most * 4) }, "Show more");
  byId("decisions").replaceChildren(...tallies.slice(0, most).map(decisionLine), tallies.length > most ? more : "");
}
