// Parallel coordinates, each axis turned so that its best value is at the top.

const PARALLEL_MARGIN = { l: 60, r: 60, t: 28, b: 30, autoexpand: false };
const GRIP_PIXELS = 32;
const DIGIT_PIXELS = 7;

function rounded(text) {
  const notation = Math.abs(text) >= 1 && Math.abs(text) < 1e15 ? "compact" : "scientific";
  return new Intl.NumberFormat("en", { notation, maximumSignificantDigits: 3 }).format(text);
}

class Parallel extends Plot {
  constructor() {
    super("parallel");
    // A finger on a grip drags along its axis. Between the grips it scrolls the page.
    this.grips = objectives.map(() => html("div", { class: "grip" }));
    this.root.append(...this.grips);
    byId("axis-names").append(...objectives.map((axis) => html("div", {}, html("b", { title: axis.name }, axis.label))));
    this.root.addEventListener("pointermove", (move) => this.down && move.buttons && this.preview(this.down, move));
    for (const name of ["pointerup", "pointercancel"]) addEventListener(name, () => this.paintPicks());
    on("filter", () => this.paintPicks());
  }

  get margin() {
    return { ...PARALLEL_MARGIN, ...(this.narrow && { l: 32, r: 32 }) };
  }

  draw() {
    const [edge, step] = [this.x(0), this.x(1) - this.x(0)];
    const width = Math.min(GRIP_PIXELS, step / 2);
    this.grips.forEach((grip, at) => (grip.style.cssText = `left:${this.x(at) - width / 2}px;width:${width}px`));
    byId("axis-names").style.cssText = `--edge:${edge}px;--step:${step}px`;
    return super.draw();
  }

  figure() {
    const hidden = { visible: false, fixedrange: true };
    const room = Math.min(2 * this.x(0), this.x(1) - this.x(0)) / DIGIT_PIXELS;
    // A number that is cut short reads as a smaller one, so it is rounded instead.
    const short = (text) => (text.length > Math.max(6, room) ? `≈${rounded(text)}` : text);
    const annotations = objectives.flatMap((axis, x) => {
      const ends = [0, axis.levels.length - 1].map((rank) => short(textAt(axis, rank)));
      const [best, worst] = axis.sense === "min" ? ends : ends.reverse();
      const label = (text, y, yshift) => ({ text, x, y, yshift, showarrow: false });
      return [label(this.narrow || best.length + " (best)".length > room ? best : `${best} (best)`, 1, 15), label(worst, 0, -15)];
    });
    const layout = {
      margin: this.margin,
      xaxis: { ...hidden, range: [0, objectives.length - 1] },
      yaxis: { ...hidden, range: [0, 1] },
      annotations,
    };
    return { traces: [], layout, config: { staticPlot: true } };
  }

  x(at) {
    const { l, r } = this.margin;
    return l + (at * (this.root.clientWidth - l - r)) / (objectives.length - 1);
  }

  /** The pixel at which an axis has its least value, and how far its greatest is from there. */
  course(axis) {
    const { t, b } = PARALLEL_MARGIN;
    const length = this.root.clientHeight - t - b;
    return axis.sense === "min" ? [t, length] : [t + length, -length];
  }

  lines() {
    return objectives.map((axis, at) => {
      const [start, length] = this.course(axis);
      const atRank = (rank) => start + length * shareOf(axis, rank);
      return { x: this.x(at), atRank, of: (row) => atRank(axis.ranks[row]) };
    });
  }

  trace(context, lines, row) {
    context.beginPath();
    for (const line of lines) context.lineTo(line.x, line.of(row));
  }

  painter(context, style) {
    const lines = this.lines();
    const proven = () => state.shown.filter((row) => !isCandidate(row)).length;
    const crowd = style === "faded" ? rows.length : style === "candidate" ? 2 * state.shown.length : proven();
    context.globalAlpha = Math.max(0.04, Math.min(0.8, 4 / Math.sqrt(crowd)));
    context.lineWidth = 1 / devicePixelRatio; // Hairlines are drawn many times faster.
    return (some) => {
      for (const row of some) {
        this.trace(context, lines, row);
        context.stroke();
      }
    };
  }

  highlight(context, row, letter) {
    const lines = this.lines();
    this.trace(context, lines, row);
    this.outline(context);
    context.fillText(letter, lines[0].x - 18, lines[0].of(row) + 4);
  }

  /** The axes and their ranges go here too, above the lines. */
  paintPicks() {
    if (!this.graph.layout) return;
    super.paintPicks();
    const context = this.picks.getContext("2d");
    context.fillStyle = colour("ink");
    this.lines().forEach(({ x, atRank }, at) => {
      const [start, length] = this.course(objectives[at]);
      const [low, high] = state.ranges[at];
      context.globalAlpha = 0.6;
      context.fillRect(x - 0.5, start, 1, length);
      context.globalAlpha = 0.3;
      if (low <= high && high - low < objectives[at].levels.length - 1) {
        context.fillRect(x - 5, atRank(low), 10, atRank(high) - atRank(low));
      }
    });
  }

  distances(x, y) {
    const lines = this.lines();
    const along = Math.max(0, Math.min(lines.length - 1, (x - lines[0].x) / (lines[1].x - lines[0].x)));
    const at = Math.min(lines.length - 2, Math.floor(along));
    return (row) => Math.abs(lines[at].of(row) * (at + 1 - along) + lines[at + 1].of(row) * (along - at) - y);
  }

  /** The axis that a drag runs along, if any, and the heights of the drag's ends. */
  along(down, end) {
    const at = this.grips.indexOf(down.target);
    const [[fromX, from], [toX, to]] = [this.place(down), this.place(end)];
    return at >= 0 && apart(down, end) && Math.abs(to - from) > Math.abs(toX - fromX) ? { at, from, to } : undefined;
  }

  /** Filtering waits for the release: it shortens the page, which would move the axis under the pointer. */
  preview(down, move) {
    this.paintPicks();
    const drag = this.along(down, move);
    if (drag) this.picks.getContext("2d").fillRect(this.x(drag.at) - 5, drag.from, 10, drag.to - drag.from);
  }

  dragged(down, up) {
    const drag = this.along(down, up);
    if (!drag) return;
    const axis = objectives[drag.at];
    const [start, length] = this.course(axis);
    const shares = [drag.from, drag.to].map((y) => (y - start) / length).sort((a, b) => a - b);
    shares.forEach((share, end) => (state.ranges[drag.at][end] = rankAtShare(axis, end, share)));
    applyFilters();
  }
}
