// The solution of the point picked, or what differs between two.

const MOST_DIGITS_BESIDE_NAME = 8; // Longer numbers go under their name.

function solutionOf(row) {
  const solution = new Map(decisions.map(({ variable }) => [variable, []]));
  for (const decision of decisions) solution.get(decision.variable).push(valueAt(decision, row));
  return solution;
}

function change(axis, [first, second]) {
  const amount = difference(valueAt(axis, second), valueAt(axis, first));
  if (amount === "0") return html("td", { class: "hint" }, "same");
  const verdict = bestFirst(axis)(second, first) < 0 ? "better" : "worse";
  return html("td", { class: verdict }, `${amount.startsWith("-") ? "" : "+"}${amount} ${verdict}`);
}

function valueTable(columns, picked, changes) {
  const heads = picked.map((row, at) => html("th", { class: PICKS[at] }, `${LETTERS[at]} · ${segmentOf.has(row) ? "" : "#"}${rowName(row)}`));
  const line = (column) =>
    html(
      "tr",
      {},
      html("td", { class: "text" }, column.name, limitOf(column)),
      picked.map((row) => html("td", { class: column.texts ? "text" : undefined }, valueAt(column, row))),
      changes ? change(column, picked) : [],
    );
  const wide = columns.some((column) => !column.texts && picked.some((row) => valueAt(column, row).length > MOST_DIGITS_BESIDE_NAME));
  return html("table", { class: wide && picked.length > 1 ? "stacked" : undefined }, html("tr", {}, html("th"), heads, changes ? html("th", {}, "B against A") : []), columns.map(line));
}

const differs = (column, [first, second]) =>
  isReal(column) ? valueAt(column, first) !== valueAt(column, second) : column.ranks[first] !== column.ranks[second];

function decisionsTaken(picked) {
  const pair = picked.length === 2;
  const listed = pair ? decisions.filter((decision) => differs(decision, picked)) : decisions;
  const parts = pair ? [html("p", { class: "hint" }, `They differ in ${number(listed.length)} of ${counted(decisions.length, "decision")}.`)] : [];
  const booleans = listed.filter((decision) => decision.boolean);
  const others = listed.filter((decision) => !decision.boolean);
  if (others.length) parts.push(html("div", { class: "values" }, valueTable(others, picked, false)));
  for (const [at, row] of booleans.length ? picked.entries() : []) {
    const taken = booleans.filter((decision) => valueAt(decision, row) === "1");
    const heading = pair ? `Only ${LETTERS[at]} takes ${taken.length}` : `Takes ${taken.length} of ${booleans.length}`;
    const chips = taken.map((decision) => html("span", {}, decision.name));
    parts.push(html("h3", { class: PICKS[at] }, heading), html("div", { class: `values chips ${PICKS[at]}` }, chips));
  }
  return parts;
}

function showSolution() {
  const { picked } = state;
  byId("clear").disabled = !picked.length;
  const parts = [];
  if (picked.length) {
    parts.push(valueTable(objectives, picked, picked.length === 2));
    if (totals.length) parts.push(html("h3", {}, "Totals and their limits"), html("div", { id: "totals", class: "values" }, valueTable(totals, picked, false)));
    for (const [at, row] of picked.entries()) {
      const why = isOpen(row) ? " Another solution is at least as good in both objectives." : "";
      if (segmentOf.has(row)) parts.push(html("p", { class: "hint" }, `${LETTERS[at]}: ${partName(row)}.${why}`));
      if (isCandidate(row)) parts.push(html("p", { class: "hint" }, `${LETTERS[at]} is a candidate: valid, but not proven.`));
    }
    if (data.drawing) parts.push(DRAWINGS[data.drawing.kind](data.drawing, picked.map(solutionOf)));
    parts.push(...decisionsTaken(picked));
  }
  if (picked.length < Math.min(2, rows.length)) {
    const hint = picked.length ? `Click another ${planNoun} to see what differs.` : `Click a ${planNoun} or a row to see its solution, and a second to see what differs.`;
    parts.push(html("p", { class: "hint" }, hint));
  }
  byId("solution").replaceChildren(...parts);
}

function setUpSolution() {
  byId("clear").onclick = () => setPicks([]);
  on("pick", showSolution);
}
