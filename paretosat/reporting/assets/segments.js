// Segments. Each end is a row, and a place between the ends becomes one when it is first needed.
// Such a row's ranks are fractions: 2.5 is halfway between the levels 2 and 3.

const segments = data.open.map((open, at) => {
  const first = rows.length - 2 * (data.open.length - at);
  return { number: at + 1, open, ends: [first, first + 1], rows: new Map([[0, first], [1, first + 1]]) };
});
const segmentOf = new Map(segments.flatMap((segment) => segment.ends.map((row, share) => [row, { segment, share }])));
const loneRows = rows.filter((row) => !segmentOf.has(row)); // points and candidates

function isOpen(row) {
  const { segment, share } = segmentOf.get(row) ?? {};
  return Boolean(segment?.open[share]);
}

/** Candidates are numbered after the points and the segments. */
function rowName(row) {
  if (segmentOf.has(row)) return `S${segmentOf.get(row).segment.number}`;
  return String(row + 1 + (isCandidate(row) ? segments.length : 0));
}

function partName(row) {
  if (!segmentOf.has(row)) return isCandidate(row) ? "candidate" : "point";
  const { share } = segmentOf.get(row);
  const place = ["start", "end"][share] ?? `${+(100 * share).toFixed(1)}% along`;
  return `segment, ${place}${isOpen(row) ? " (left out)" : ""}`;
}

function rowAlong(segment, share) {
  if (segment.rows.has(share)) return segment.rows.get(share);
  const row = kinds.push(1) - 1;
  for (const column of [...objectives, ...decisions]) {
    const [from, to] = segment.ends.map((end) => column.ranks[end]);
    column.ranks[row] = from === to ? from : rankOfNumber(column, between(+column.levels[from], +column.levels[to], share));
  }
  segment.rows.set(share, row);
  segmentOf.set(row, { segment, share });
  return row;
}

/** The part of a segment that the ranges leave, if any: its shares, and the rows at them. */
function clipped(segment) {
  let [from, to] = [0, 1];
  for (const [at, axis] of objectives.entries()) {
    const [low, high] = state.ranges[at];
    const ranks = segment.ends.map((end) => axis.ranks[end]);
    if (low > high || Math.max(...ranks) < low || Math.min(...ranks) > high) return [];
    if (ranks[0] === ranks[1]) continue;
    const [start, end] = ranks.map((rank) => numberAt(axis, rank));
    const shares = [low, high].map((rank) => (numberAt(axis, rank) - start) / (end - start));
    [from, to] = [Math.max(from, Math.min(...shares)), Math.min(to, Math.max(...shares))];
  }
  if (from > to || (from === to && segment.open[from])) return [];
  return [{ segment, from, to, ends: [from, to].map((share) => rowAlong(segment, share)) }];
}

function applyFilters() {
  const within = (row) =>
    state.ranges.every(([low, high], at) => low <= objectives[at].ranks[row] && objectives[at].ranks[row] <= high);
  const wanted = (kind) => state.kind === "" || state.kind.includes(kind);
  state.points = loneRows.filter((row) => within(row) && wanted(kinds[row]));
  state.parts = wanted(1) ? segments.flatMap(clipped) : [];
  state.shown = [...state.points, ...new Set(state.parts.flatMap((part) => part.ends))];
  announce("filter");
}
