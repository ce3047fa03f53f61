// A process diagram: a lane for each role, a box for each shape, and an arrow for each connector.

const CELL = { width: 56, height: 36, heading: 22 };
const SHAPE = { width: 28, height: 18 };

// Where the line from a shape's centre towards a point leaves the shape.
function edgeOfShape([x, y], [towardsX, towardsY]) {
  const [dx, dy] = [towardsX - x, towardsY - y];
  const share = 1 / Math.max(Math.abs(dx) / (SHAPE.width / 2 + 1), Math.abs(dy) / (SHAPE.height / 2 + 1));
  return [x + share * dx, y + share * dy];
}

// It bows to its own left, so that it clears the shapes on its way and a connector that comes back.
function drawConnector(from, to, bow, title) {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const length = Math.hypot(dx, dy);
  const bend = [(from[0] + to[0]) / 2 + (bow * dy) / length, (from[1] + to[1]) / 2 - (bow * dx) / length];
  const [start, end] = [edgeOfShape(from, bend), edgeOfShape(to, bend)];
  const degrees = (Math.atan2(end[1] - bend[1], end[0] - bend[0]) * 180) / Math.PI;
  return svg(
    "g",
    { class: dy <= 0 || dx < 0 ? "connector violation" : "connector" },
    svg("path", { d: `M${start}Q${bend} ${end}` }),
    svg("path", { d: "M0 0-6-3v6z", transform: `translate(${end}) rotate(${degrees})` }),
    svg("title", {}, title),
  );
}

function drawLayout({ roles, connectors }, solution) {
  const [rows, lanes] = ["row", "lane"].map((name) => (solution.get(name) ?? []).map(Number));
  const top = Math.min(...rows);
  const width = lanes.length * CELL.width;
  const height = CELL.heading + (Math.max(...rows) - top + 1) * CELL.height;
  const middle = (lane) => (lane + 0.5) * CELL.width;
  const centres = roles.map((role, shape) => [middle(lanes[role]), CELL.heading + (rows[shape] - top + 0.5) * CELL.height]);

  const bands = lanes.flatMap((lane, role) => [
    svg("rect", { class: "lane", x: lane * CELL.width + 1, width: CELL.width - 2, height, rx: 4 }),
    svg("text", { x: middle(lane), y: CELL.heading / 2 + 2 }, `role ${role}`),
  ]);
  const arrows = connectors.map(([start, end]) => {
    const [from, to] = [centres[start], centres[end]];
    const comesBack = connectors.some(([a, b]) => a === end && b === start);
    const blocked = centres.some((centre, shape) => shape !== start && shape !== end && isOnTheWay(centre, from, to));
    return drawConnector(from, to, blocked ? CELL.width * (from[1] === to[1] ? 0.6 : 0.9) : comesBack ? 8 : 0, `${start} → ${end}`);
  });
  const shapes = centres.map((centre, shape) =>
    svg(
      "g",
      { class: "shape", transform: `translate(${centre})` },
      svg("rect", { ...SHAPE, x: -SHAPE.width / 2, y: -SHAPE.height / 2, rx: 4 }),
      svg("text", {}, String(shape)),
    ),
  );
  const frame = { viewBox: `0 0 ${width} ${height}`, style: `max-width: ${1.2 * width}px`, role: "img", "aria-label": "the diagram in its swimlanes" };
  return svg("svg", frame, bands, shapes, arrows);
}

function isOnTheWay([x, y], from, to) {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const along = ((x - from[0]) * dx + (y - from[1]) * dy) / (dx * dx + dy * dy);
  const across = Math.abs((x - from[0]) * dy - (y - from[1]) * dx);
  return along > 0 && along < 1 && 2 * across < SHAPE.width * Math.abs(dy) + SHAPE.height * Math.abs(dx);
}

function drawSwimlanes(diagram, solutions) {
  const layouts = solutions.map((solution, at) => {
    const heading = solutions.length > 1 ? html("h3", { class: PICKS[at] }, LETTERS[at]) : [];
    return html("div", { class: PICKS[at] }, heading, drawLayout(diagram, solution));
  });
  return html("div", { class: "swimlanes" }, layouts, html("p", { class: "hint" }, "A dashed connector goes left, or does not go down."));
}
