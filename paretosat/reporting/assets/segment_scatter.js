// The scatter of a front with segments: lines, with open ends hollow, that can be picked anywhere.

const SNAP_PIXELS = 5;

class SegmentScatter extends Scatter {
  /** Only the steps from each piece to the next. */
  staircase() {
    const middle = (ends) => (objectives[0].ranks[ends[0]] + objectives[0].ranks[ends[1]]) * (objectives[0].sense === "min" ? 1 : -1);
    const pieces = [...state.points.map((row) => [row, row]), ...state.parts.map((part) => part.ends)];
    pieces.sort((a, b) => middle(a) - middle(b));
    return objectives.map((axis) => pieces.slice(1).flatMap(([start], at) => [positionAt(axis, pieces[at][1]), positionAt(axis, start), null]));
  }

  *batches() {
    const context = this.cleared(this.cloud);
    const [[across, upright]] = this.panels();
    const [[left, right], [bottom, top]] = [across.limits, upright.limits];
    context.rect(left, top, right - left, bottom - top);
    context.clip();
    const dots = (some, radius) => {
      context.beginPath();
      for (const [x, y] of this.spots(some)) {
        context.moveTo(x + radius, y);
        context.arc(x, y, radius, 0, 2 * Math.PI);
      }
      context.fill();
    };
    const radius = Math.max(3, this.radius);
    for (const [style, points, parts] of [["faded", loneRows, segments], ["supported", state.points, state.parts]]) {
      context.strokeStyle = colour(style === "faded" ? style : "candidate");
      this.painter(context, "candidate")(points.filter(isCandidate));
      context.globalAlpha = 1;
      Object.assign(context, { strokeStyle: colour(style), fillStyle: colour("card"), lineWidth: 2.5 }).beginPath();
      for (const { ends: [start, end] } of parts) {
        context.moveTo(across.of(start), upright.of(start));
        context.lineTo(across.of(end), upright.of(end));
      }
      context.stroke();
      const ends = parts.flatMap((part) => part.ends);
      context.lineWidth = 1.5;
      dots(ends.filter(isOpen), radius);
      context.stroke();
      context.fillStyle = colour(style);
      dots(ends.filter((row) => !isOpen(row)), 0.7 * this.radius);
      dots(points.filter((row) => !isCandidate(row)), radius);
      yield;
    }
  }

  /** The `row` under the pointer, or else the nearest place on a segment. */
  target(event) {
    if (!this.graph.layout) return {};
    const [x, y] = this.place(event);
    const [[across, upright]] = this.panels();
    if (!across.holds(x) || !upright.holds(y)) return {};
    const distance = this.distances(x, y);
    let [best, least] = [{}, REACH_PIXELS];
    const offer = (target, far) => {
      if (far < least) [best, least] = [target, far];
    };
    // No click is exact, so an end or an earlier pick draws those nearby. An open end does so least.
    for (const row of [...state.picked, ...state.shown]) offer({ row }, distance(row) - SNAP_PIXELS + isOpen(row));
    for (const { segment, from, to, ends: [start, end] } of state.parts) {
      const [left, top] = [across.of(start), upright.of(start)];
      const [dx, dy] = [across.of(end) - left, upright.of(end) - top];
      const along = ((x - left) * dx + (y - top) * dy) / (dx * dx + dy * dy);
      if (along > 0 && along < 1) offer({ segment, share: between(from, to, along) }, Math.hypot(left + along * dx - x, top + along * dy - y));
    }
    return best;
  }

  nearest(event) {
    const { row, segment, share } = this.target(event);
    return segment ? rowAlong(segment, share) : row;
  }

  /** Makes no row, as that interpolates every decision. */
  near(event) {
    const { segment, share } = this.target(event);
    if (!segment) return super.near(event);
    const rank = (axis) => rankOfNumber(axis, between(...segment.ends.map((end) => numberAt(axis, axis.ranks[end])), share));
    return { ranks: objectives.map(rank) };
  }
}
