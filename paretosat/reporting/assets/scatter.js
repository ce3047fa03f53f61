// One scatter with its staircase, or for more objectives a scatter for each pair.
// A narrow page has room for one pair, which the reader chooses.

const SCATTER_MARGIN = { l: 74, r: 12, t: 12, b: 68, autoexpand: false };
const NARROW_MARGIN = { ...SCATTER_MARGIN, l: 58, r: 8, b: 48 };
const PANEL_GAP_PIXELS = 14;
const TITLE_LETTER_PIXELS = 7.5;
const TITLE_LINE_PIXELS = 16;

/** Lines of at most `room` letters, which end after a space or a mark between words where there is one. */
const wrapped = (text, room) => text.match(new RegExp(`.{1,${room}}$|.{0,${room - 1}}[ _/-]|.{${room}}`, "gsu")) ?? [""];
const radiusAmong = (crowd) => (crowd < 150 ? 4.5 : crowd < 1000 ? 3.2 : crowd < 3000 ? 2.2 : crowd < 20000 ? 1.5 : 0.9);
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

class Scatter extends Plot {
  constructor() {
    super("scatter");
    this.choosers = [...byId("pair").querySelectorAll("select")];
    this.choosers.forEach((chooser, at) => {
      chooser.append(...objectives.map((axis) => html("option", {}, axis.name)));
      chooser.selectedIndex = at;
      chooser.onchange = () => this.draw();
    });
    this.arrange();
    if (objectives.length === 2) on("filter", () => this.draw());
    on("reset", () => this.unzoom());
  }

  /** Decides which objectives are `shown`, and lays out their panels. */
  arrange() {
    const onePair = this.narrow && objectives.length > 2;
    const shown = onePair ? this.choosers.map((chooser) => objectives[chooser.selectedIndex]) : objectives;
    // A zoom does not carry over to other axes.
    if (this.shown?.length !== shown.length || shown.some((axis, at) => axis !== this.shown[at])) Plotly.purge(this.graph);
    byId("pair").hidden = !onePair;
    this.shown = shown;
    this.side = shown.length - 1;
    const margin = this.narrow ? NARROW_MARGIN : SCATTER_MARGIN;
    const height = this.narrow ? 320 : Math.max(this.side > 1 ? 520 : 440, 135 * this.side);
    const titles = (axes, pixels) => axes.map((axis) => this.titleLines(axis, pixels / this.side - PANEL_GAP_PIXELS));
    // The margins grow for titles of more lines than they have room for.
    const beyond = (titles, room) => TITLE_LINE_PIXELS * Math.max(0, ...titles.map((lines) => lines.length - room));
    const y = titles(shown.slice(1), height - margin.t - margin.b);
    const left = margin.l + beyond(y, this.side > 2 ? 2 : 1);
    const x = titles(shown.slice(0, -1), this.root.clientWidth - left - margin.r);
    const below = beyond(x, this.narrow ? 1 : 2);
    this.titles = { x, y };
    this.margin = { ...margin, l: left, b: margin.b + below };
    this.root.style.height = `${height + below}px`;
    this.cells = [];
    for (let down = 0; down < this.side; down++) {
      for (let across = 0; across <= down; across++) this.cells.push([across, down]);
    }
    // A few points stand out from a crowd of candidates.
    this.radius = radiusAmong((rows.length - candidateRows.length) * this.side);
    this.smallRadius = radiusAmong(rows.length * this.side);
  }

  /** In Plotly's markup, for a panel of this length. */
  titleLines(axis, pixels) {
    const room = Math.max(8, Math.floor(pixels / TITLE_LETTER_PIXELS));
    const better = axis.sense === "min" ? "← better" : "better →";
    const words = wrapped(axis.label, room);
    const lines = words.map((line) => `<b style="color:${colour("ink")}">${plain(line)}</b>`);
    if (axis.unit) return [...lines, axis.unit, better];
    const fits = this.side <= 2 && words.at(-1).length + better.length < room;
    return fits ? [...lines.slice(0, -1), `${lines.at(-1)}   ${better}`] : [...lines, better];
  }

  async draw() {
    this.arrange();
    await super.draw();
    this.graph.removeAllListeners("plotly_relayout");
    this.graph.on("plotly_relayout", () => {
      this.paint();
      this.paintPicks();
    });
  }

  unzoom() {
    if (!this.graph.layout) return;
    const ranges = this.cells.flatMap(([across, down]) => [
      [`${this.key("x", across)}.range`, this.extent(this.shown[across])],
      [`${this.key("y", down)}.range`, this.extent(this.shown[down + 1])],
    ]);
    Plotly.relayout(this.graph, Object.fromEntries(ranges));
  }

  key = (letter, at, word = "axis") => `${letter}${word}${at ? at + 1 : ""}`;

  extent(axis) {
    if (data.band) return [...data.band.extents[objectives.indexOf(axis)]];
    const [low, high] = [axis.positions[0], axis.positions.at(-1)];
    const room = (high - low) * 0.06 || 1;
    return [low - room, high + room];
  }

  inner() {
    const { l, r, t, b } = this.margin;
    return { x: this.root.clientWidth - l - r, y: this.root.clientHeight - t - b };
  }

  axisLayout(letter, at, axis) {
    const gap = Math.min(PANEL_GAP_PIXELS / this.inner()[letter], 0.2 / this.side);
    const step = (1 + gap) / this.side;
    const start = step * (letter === "x" ? at : this.side - 1 - at);
    return {
      type: "linear",
      domain: [start, Math.min(1, start + step - gap)],
      anchor: letter === "x" ? this.key("y", this.side - 1, "") : "x",
      range: this.graph.layout?.[this.key(letter, at)].range ?? this.extent(axis),
      title: { text: this.titles[letter][at].join("<br>"), font: { size: 12 }, standoff: 8 },
      nticks: this.side > 2 || this.narrow ? 4 : 8,
      tickangle: 0,
      minexponent: this.side > 2 || this.narrow ? 3 : 5,
      ticklabelstandoff: 4,
      gridcolor: colour("rule"),
      zeroline: false,
    };
  }

  figure() {
    const layout = { margin: { ...this.margin }, plot_bgcolor: colour("wash") };
    for (let at = 0; at < this.side; at++) {
      layout[this.key("x", at)] = this.axisLayout("x", at, this.shown[at]);
      layout[this.key("y", at)] = this.axisLayout("y", at, this.shown[at + 1]);
    }
    const traces = this.cells.map(([across, down]) => ({
      xaxis: this.key("x", across, ""),
      yaxis: this.key("y", down, ""),
      mode: "lines",
      line: { shape: "hv", width: 1, color: colour("muted"), simplify: false },
      x: [],
      y: [],
    }));
    if (objectives.length === 2) [traces[0].x, traces[0].y] = this.staircase();
    if (data.band) traces.unshift({ x: data.band.x, y: data.band.y, mode: "none", fill: "toself", fillcolor: colour("band") });
    return { traces, layout, config: { doubleClick: false, showAxisRangeEntryBoxes: false } };
  }

  /** From the best in x, each step goes to a worse x first: it bounds what the points dominate. */
  staircase() {
    const steps = [...state.shown].sort(bestFirst(objectives[0]));
    return objectives.map((axis) => steps.map((row) => positionAt(axis, row)));
  }

  /** For each panel, its pixels from and to along x and y, and where a row lies in them. */
  panels() {
    const inner = this.inner();
    const scale = (letter, at, axis) => {
      const { domain, range } = this.graph.layout[this.key(letter, at)];
      const [from, to] = domain.map((share) =>
        letter === "x" ? this.margin.l + share * inner.x : this.margin.t + (1 - share) * inner.y,
      );
      const slope = (to - from) / (range[1] - range[0]);
      return {
        of: (row) => from + slope * (positionAt(axis, row) - range[0]),
        limits: [from, to],
        holds: (pixel) => (pixel - from) * (pixel - to) <= 0,
      };
    };
    return this.cells.map(([across, down]) => [scale("x", across, this.shown[across]), scale("y", down, this.shown[down + 1])]);
  }

  *spots(some) {
    for (const [across, upright] of this.panels()) {
      for (const row of some) {
        const [x, y] = [across.of(row), upright.of(row)];
        if (across.holds(x) && upright.holds(y)) yield [x, y];
      }
    }
  }

  painter(context, style) {
    const radius = { supported: this.radius, unsupported: 1.15 * this.radius }[style] ?? 0.8 * this.smallRadius;
    context.globalAlpha = radius > 3.5 ? 1 : 0.8;
    context.lineWidth = Math.min(1.5, radius / 2);
    const width = this.root.clientWidth;
    const covered = new Uint8Array(width * this.root.clientHeight);
    return (some) => {
      for (const [x, y] of this.spots(some)) {
        const pixel = Math.floor(y) * width + Math.floor(x);
        if (covered[pixel]) continue;
        covered[pixel] = 1;
        if (style === "candidate") {
          context.strokeRect(x - radius, y - radius, 2 * radius, 2 * radius);
          continue;
        }
        context.beginPath();
        if (style === "unsupported") {
          for (const [dx, dy] of [[1, 0], [0, 1], [-1, 0], [0, -1]]) context.lineTo(x + dx * radius, y + dy * radius);
        } else context.arc(x, y, radius, 0, 2 * Math.PI);
        context.fill();
      }
    };
  }

  highlight(context, row, letter) {
    for (const [x, y] of this.spots([row])) {
      context.beginPath();
      context.arc(x, y, this.radius + 4, 0, 2 * Math.PI);
      this.outline(context);
      Object.assign(context, { strokeStyle: colour("card"), lineWidth: 4 }).strokeText(letter, x + 9, y - 8);
      context.fillText(letter, x + 9, y - 8);
    }
  }

  distances(x, y) {
    const panel = this.panels().find(([across, upright]) => across.holds(x) && upright.holds(y));
    return panel && ((row) => Math.hypot(panel[0].of(row) - x, panel[1].of(row) - y));
  }
}
