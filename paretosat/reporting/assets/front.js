// The front, and what the reader has done with it. A row is one solution. Values are text, and
// are compared by rank or as big integers: floats only say where to draw. A column of reals has
// `places`, the decimals to show.

const data = JSON.parse(document.getElementById("data").textContent);
const { objectives, decisions, totals, kinds, standing } = data;
const rows = kinds.map((_, row) => row);
const STYLES = ["unsupported", "supported", "candidate"]; // by a row's kind
const CANDIDATE = 2;
const isCandidate = (row) => kinds[row] === CANDIDATE;
const candidateRows = rows.filter(isCandidate);
const provenCount = rows.length - candidateRows.length - 2 * data.open.length; // of solutions at points
const rowNoun = provenCount > data.points ? "solution" : "point";
const planNoun = candidateRows.length ? "plan" : "point";
const kindNames = [
  "No weighted sum finds it",
  standing.whole ? "A weighted sum finds it" : "Best weighted sum of those found",
].map((name) => (candidateRows.length ? `Proven point${data.weighted ? `: ${name.toLowerCase()}` : ""}` : name));
kindNames[CANDIDATE] = "Candidate, not proven";

const state = {
  ranges: objectives.map((axis) => [0, axis.levels.length - 1]), // in ranks, ends included
  kind: "",
  points: [], // and candidates
  parts: [], // of segments
  shown: rows, // the points in range, and the ends of those parts
  picked: [],
};
const events = new EventTarget();
const announce = (name) => events.dispatchEvent(new Event(name));
const on = (names, listener) => names.split(" ").forEach((name) => events.addEventListener(name, listener));

const between = (from, to, share) => (1 - share) * from + share * to;
const atRank = (list, rank) => between(+list[Math.floor(rank)], +list[Math.ceil(rank)], rank % 1);
const numberAt = (column, rank) => atRank(column.levels, rank);
const isReal = (column) => column.places !== null;
const fullText = (column, rank) => column.levels[rank] ?? String(+numberAt(column, rank).toPrecision(12));

function textAt(column, rank) {
  if (!isReal(column)) return fullText(column, rank);
  const options = { maximumFractionDigits: column.places, useGrouping: false, signDisplay: "negative" };
  column.format ??= new Intl.NumberFormat("en", options);
  return column.format.format(numberAt(column, rank));
}

const valueAt = (column, row) => textAt(column, column.ranks[row]);
const positionAt = (axis, row) => atRank(axis.positions, axis.ranks[row]);
const bestFirst = (axis) => (a, b) => (axis.ranks[a] - axis.ranks[b]) * (axis.sense === "min" ? 1 : -1);

/** How far along its range a level lies, from 0 to 1. */
function shareOf({ positions }, rank) {
  const span = positions.at(-1) - positions[0];
  return span ? (atRank(positions, rank) - positions[0]) / span : 0.5;
}

/** The first rank that passes a test which all later ones pass too. */
function firstRank(axis, passes) {
  let [low, high] = [0, axis.levels.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** A fraction between two levels, and -1 or their count beyond them all. */
function rankOfNumber(column, value) {
  const above = firstRank(column, (rank) => +column.levels[rank] >= value);
  if (+column.levels[above] === value || above === column.levels.length) return above;
  if (!above) return -1;
  const [low, high] = [+column.levels[above - 1], +column.levels[above]];
  return above - 1 + (value - low) / (high - low);
}

/** `a - b` for two decimals, exactly, as text. */
function difference(a, b) {
  const parts = [a, b].map((text) => [...text.split("."), ""]);
  const places = Math.max(parts[0][1].length, parts[1][1].length);
  const [x, y] = parts.map(([whole, fraction]) => BigInt(whole + fraction.padEnd(places, "0")));
  const digits = String(x < y ? y - x : x - y).padStart(places + 1, "0");
  const point = digits.length - places;
  const fraction = digits.slice(point).replace(/0+$/, "");
  return (x < y ? "-" : "") + digits.slice(0, point) + (fraction && "." + fraction);
}

function setPicks(picked) {
  state.picked = picked;
  announce("pick");
}

/** The first point picked stays, and each later one is compared with it. */
function pick(row) {
  const { picked } = state;
  setPicks(picked.includes(row) ? picked.filter((other) => other !== row) : [...picked.slice(0, 1), row]);
}
