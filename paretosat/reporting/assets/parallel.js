// Parallel coordinates, each axis turned so that its best value is at the top.

const PARALLEL_MARGIN = { l: 60, r: 60, t: 58, b: 30, autoexpand: false };

class Parallel extends Plot {
  constructor() {
    super("parallel");
    on("filter", () => this.paintPicks());
  }

  get margin() {
    return { ...PARALLEL_MARGIN, ...(this.narrow && { l: 32, r: 32 }) };
  }

  figure() {
    const hidden = { visible: false, fixedrange: true };
    const room = Math.max(6, Math.min(this.narrow ? 10 : 18, Math.floor((this.x(1) - this.x(0)) / 8)));
    const short = (text) => (text.length > room ? `${text.slice(0, room - 1)}…` : text);
    const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
    const annotations = objectives.flatMap((axis, x) => {
      const ends = [0, axis.levels.length - 1].map((rank) => short(textAt(axis, rank)));
      const [best, worst] = axis.sense === "min" ? ends : ends.reverse();
      const label = (text, y, yshift, font) => ({ text, x, y, yshift, font, showarrow: false });
      return [
        label(`<b>${plain(short(axis.name))}</b>`, 1, 34, { size: this.narrow ? 11 : 12, color: colour("ink") }),
        label(this.narrow ? best : `${best} (best)`, 1, 15),
        label(worst, 0, -15),
      ];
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
    const crowd = style === "faded" ? rows.length : state.shown.length;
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

  dragged([x, from], [, to]) {
    const at = objectives.findIndex((_, each) => Math.abs(this.x(each) - x) < 2 * REACH_PIXELS);
    if (at < 0) return;
    const [start, length] = this.course(objectives[at]);
    const shares = [from, to].map((y) => (y - start) / length).sort((a, b) => a - b);
    shares.forEach((share, end) => (state.ranges[at][end] = rankAtShare(objectives[at], end, share)));
    applyFilters();
  }
}
