// The front, and what the reader has done with it. A row is one solution. Values are text, and
// are compared by rank or as big integers: floats only say where to draw.

const data = JSON.parse(document.getElementById("data").textContent);
const { objectives, decisions, supported, standing } = data;
const rows = supported.map((_, row) => row);
const rowNoun = rows.length > data.points ? "solution" : "point";
const kindNames = [
  "No weighted sum finds it",
  standing.whole ? "A weighted sum finds it" : "Best weighted sum of those found",
];

const state = {
  ranges: objectives.map((axis) => [0, axis.levels.length - 1]), // in ranks, ends included
  kind: "",
  shown: rows,
  picked: [],
};
const events = new EventTarget();
const announce = (name) => events.dispatchEvent(new Event(name));
const on = (names, listener) => names.split(" ").forEach((name) => events.addEventListener(name, listener));

const valueAt = (column, row) => column.levels[column.ranks[row]];
const positionAt = (axis, row) => axis.positions[axis.ranks[row]];
const bestFirst = (axis) => (a, b) => (axis.ranks[a] - axis.ranks[b]) * (axis.sense === "min" ? 1 : -1);

/** How far along its range a level lies, from 0 to 1. */
function shareOf({ positions }, rank) {
  const span = positions.at(-1) - positions[0];
  return span ? (positions[rank] - positions[0]) / span : 0.5;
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

function applyFilters() {
  const within = (row) =>
    state.ranges.every(([low, high], at) => low <= objectives[at].ranks[row] && objectives[at].ranks[row] <= high);
  state.shown = rows.filter((row) => within(row) && (state.kind === "" || supported[row] === +state.kind));
  announce("filter");
}

/** The first point picked stays, and each later one is compared with it. */
function pick(row) {
  const { picked } = state;
  state.picked = picked.includes(row) ? picked.filter((other) => other !== row) : [...picked.slice(0, 1), row];
  announce("pick");
}
