// What the two plots share. Plotly draws the axes and the staircase, and zooms. The points go on a
// canvas over it: Plotly's own traces for many points need WebGL, which not every machine has.

const FRAME_MILLISECONDS = 12;
const ROWS_A_BATCH = 200;
const REACH_PIXELS = 12;
const NARROW_PIXELS = 520;
const DOUBLE_CLICK_MILLISECONDS = 500;

/** A finger is less steady than a mouse. */
const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY) > (a.pointerType === "touch" ? 15 : 5);

class Plot {
  /** A subclass gives `figure()`, `painter(context, style)`, `highlight(context, row, letter)` and `distances(x, y)`. */
  constructor(id) {
    this.root = byId(id);
    this.graph = html("div");
    this.cloud = html("canvas");
    this.picks = html("canvas");
    this.root.append(this.graph, this.cloud, this.picks);
    this.root.onpointermove = (event) => this.hover(event);
    this.root.onpointerleave = () => (byId("tip").hidden = true);
    // Plotly covers the page while the button is down, so the release is not seen on the plot. A touch
    // that becomes a scroll has no release at all, so every press, anywhere, replaces the last.
    addEventListener("pointerdown", (down) => {
      this.down = this.root.contains(down.target) && down.isPrimary && !down.button ? down : undefined;
    });
    addEventListener("pointerup", (up) => {
      const { down } = this;
      this.down = undefined;
      if (down?.pointerId === up.pointerId) this.release(down, up);
    });
    on("filter", () => this.paint());
    on("pick", () => this.paintPicks());
    on("look", () => this.draw());
  }

  get narrow() {
    return this.root.clientWidth < NARROW_PIXELS;
  }

  async draw() {
    cancelAnimationFrame(this.frame);
    this.root.ariaBusy = true;
    const { traces, layout, config } = this.figure();
    const frame = {
      width: this.root.clientWidth,
      height: this.root.clientHeight,
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      font: { family: getComputedStyle(document.body).fontFamily, size: 11, color: colour("muted") },
      showlegend: false,
      hovermode: false,
    };
    await Plotly.react(this.graph, traces, { ...frame, ...layout }, { displayModeBar: false, showTips: false, ...config });
    this.paint();
    this.paintPicks();
  }

  cleared(canvas) {
    canvas.width = this.root.clientWidth * devicePixelRatio;
    canvas.height = this.root.clientHeight * devicePixelRatio;
    const context = canvas.getContext("2d", { willReadFrequently: true });
    context.scale(devicePixelRatio, devicePixelRatio);
    return context;
  }

  /** A few milliseconds a frame, so that a large front never holds up the controls. */
  paint() {
    if (!this.graph.layout) return;
    cancelAnimationFrame(this.frame);
    this.root.ariaBusy = true;
    const batches = this.batches();
    const work = () => {
      const start = performance.now();
      while (performance.now() - start < FRAME_MILLISECONDS) {
        if (batches.next().done) return void (this.root.ariaBusy = false);
      }
      this.frame = requestAnimationFrame(work);
    };
    this.frame = requestAnimationFrame(work);
  }

  *batches() {
    const context = this.cleared(this.cloud);
    const shown = new Set(state.shown);
    const layers = {
      ...Object.fromEntries([1, 0, CANDIDATE].map((kind) => [STYLES[kind], state.shown.filter((row) => kinds[row] === kind)])),
      faded: rows.filter((row) => !shown.has(row)),
    };
    context.globalCompositeOperation = "destination-over"; // What matters most comes first, and stays on top.
    for (const [style, members] of Object.entries(layers)) {
      context.fillStyle = context.strokeStyle = colour(style);
      const paintRows = this.painter(context, style);
      for (let at = 0; at < members.length; at += ROWS_A_BATCH) {
        paintRows(members.slice(at, at + ROWS_A_BATCH));
        context.getImageData(0, 0, 1, 1); // Drawing is put off until the pixels are needed.
        yield;
      }
    }
  }

  paintPicks() {
    if (!this.graph.layout) return;
    const context = this.cleared(this.picks);
    context.font = `bold 12px ${getComputedStyle(document.body).fontFamily}`;
    state.picked.forEach((row, at) => {
      context.fillStyle = colour(PICKS[at]);
      this.highlight(context, row, LETTERS[at]);
    });
  }

  /** Strokes the path in the fill's colour, with a halo that sets it off from the cloud. */
  outline(context) {
    for (const [style, width] of [[colour("card"), 6], [context.fillStyle, 2.5]]) {
      Object.assign(context, { strokeStyle: style, lineWidth: width, lineJoin: "round" }).stroke();
    }
  }

  place(event) {
    const { left, top } = this.root.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  nearest(event) {
    const distance = this.graph.layout && this.distances(...this.place(event));
    let [best, least] = [undefined, REACH_PIXELS];
    for (const row of distance ? state.shown : []) {
      const far = distance(row);
      if (far < least) [best, least] = [row, far];
    }
    return best;
  }

  /** The `ranks` of what is under the pointer, and its `row` if it has one. */
  near(event) {
    const row = this.nearest(event);
    return row === undefined ? {} : { row, ranks: objectives.map((axis) => axis.ranks[row]) };
  }

  hover(event) {
    const tip = byId("tip");
    const { row, ranks } = event.buttons ? {} : this.near(event);
    tip.hidden = !ranks;
    if (tip.hidden) return;
    tip.replaceChildren(...objectives.map((axis, at) => html("div", {}, `${axis.name}: `, html("b", {}, textAt(axis, ranks[at])))));
    if (isCandidate(row)) tip.append(kindNames[CANDIDATE]);
    tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20)}px`;
    tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)}px`;
  }

  release(down, up) {
    const { click } = this;
    this.click = undefined;
    if (apart(down, up)) return this.dragged?.(down, up);
    if (click && down.timeStamp - click.up.timeStamp < DOUBLE_CLICK_MILLISECONDS && !apart(click.up, up)) {
      setPicks(click.picked); // The first half of a double click was not meant to pick.
      return this.unzoom?.();
    }
    this.click = { up, picked: state.picked };
    const row = this.nearest(up);
    if (row !== undefined) pick(row);
  }
}
