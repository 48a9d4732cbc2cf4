// Charts, diagrams and tables. A chart's element lasts, so Plotly updates it without a blank frame.
import { brief, button, changed, make, setText } from "./dom.js";
import { exportMenu } from "./exports.js";
import { themed, themedColor } from "./theme.js";

const CONFIG = { displayModeBar: false, typesetMath: false, showTips: false, doubleClick: "reset" };
const AT_ONCE = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
const TOUCH = matchMedia("(pointer: coarse)").matches;

const LINE_SHAPES = { dash: "dashed", longdash: "long-dashed", dashdot: "dash-dot", longdashdot: "long-dash-dot", dot: "dotted" };

/** Plotly's "diamond-open" becomes the classes of an open diamond. */
const markerShape = (symbol = "circle") => symbol.replace(/^line-n.*/, "tick").replace("-open", " mq-swatch-open");

function swatch(trace) {
  const filled = trace.type !== "scatter" || trace.fill === "toself";
  const shape = filled ? "block" : trace.mode === "markers" ? markerShape(trace.marker.symbol) : LINE_SHAPES[trace.line.dash] ?? "line";
  const color = trace.marker?.color ?? trace.line.color;
  const opacity = trace.fill === "toself" ? Math.max(0.3, parseInt(trace.fillcolor.slice(7), 16) / 255) : (trace.opacity ?? 1);
  return { shape, color: [color].flat()[0], opacity };
}

const swatchElement = ({ shape, color, opacity = 1 }) =>
  make("i", { class: `mq-swatch mq-swatch-${shape}`, style: `color:${themedColor(color)};opacity:${opacity}` });

/** What an animation cannot change about a trace. It cannot change a heat map at all. */
const outline = (trace) =>
  trace.type === "heatmap" ? trace : { ...trace, x: trace.x.length === 0, y: 0, text: 0, width: !trace.width, name: 0, meta: 0, marker: trace.marker?.symbol };

/** An animation merges the new trace into the old, which Plotly's packed arrays do not survive. */
function unpacked(trace) {
  const decode = ({ bdata = "" }) => {
    const text = atob(bdata);
    const bytes = new Uint8Array(text.length);
    for (let place = 0; place < text.length; place++) bytes[place] = text.charCodeAt(place);
    return new Float64Array(bytes.buffer);
  };
  return { ...trace, x: decode(trace.x), y: decode(trace.y) };
}

class Panel {
  constructor(index, channel, kind) {
    Object.assign(this, { index, channel, kind });
    this.title = make("h2");
    this.legend = make("div", { class: "mq-legend" });
    this.body = make("div", { class: "mq-body" });
    const caption = make("figcaption", {}, this.title, this.legend, exportMenu(this));
    this.element = make("figure", { class: `mq-panel mq-${kind}` }, caption, this.body);
  }

  /** Everything that can change the page's layout, done for all panels before any is measured. */
  prepare(spec) {
    this.spec = spec;
    setText(this.title, spec.title);
    this.element.classList.toggle("mq-wide", spec.wide);
    this.element.classList.toggle("mq-tall", Boolean(spec.tall));
    if (spec.alt) this.body.setAttribute("aria-label", `${spec.title}. ${spec.alt}`);
  }

  draw() {}

  close() {}
}

class ChartPanel extends Panel {
  hidden = new Set();

  constructor(index, channel) {
    super(index, channel, "chart");
    this.plot = make("div");
    this.body.setAttribute("role", "img");
    this.body.append(this.plot);
    // The observer hands over the size, so a redraw never has to force a layout to measure it.
    this.observer = new ResizeObserver(([{ contentRect }]) => {
      this.size = { width: Math.floor(contentRect.width), height: Math.floor(contentRect.height) };
      this.draw();
    });
    this.observer.observe(this.body);
  }

  prepare(spec) {
    super.prepare(spec);
    const named = spec.data.filter((trace) => trace.meta && !trace.z);
    const entries = [...new Map(named.map((trace) => [trace.meta, swatch(trace)]))];
    const scales = spec.data.filter((trace) => trace.z).map(({ meta, zmax, colorscale }) => [meta, zmax, colorscale[1][1]]);
    if (!changed(this.legend, themed(JSON.stringify([entries, scales])))) return;
    // Plotly's own colour bar is another axis to draw; only the downloads get one.
    const ramps = scales.map(([name, top, color]) => make("span", {}, `${name} 0 `.trimStart(), swatchElement({ shape: "ramp", color }), brief(top)));
    this.legend.replaceChildren(...ramps, ...entries.map(([name, look]) => {
      const entry = button([swatchElement(look), name], () => {
        this.hidden.delete(name) || this.hidden.add(name);
        entry.setAttribute("aria-pressed", !this.hidden.has(name));
        this.draw();
      }, { "aria-pressed": String(!this.hidden.has(name)), title: "Show or hide" });
      return entry;
    }));
  }

  /** The figure as it is on screen, in the light colours. */
  figure() {
    const data = this.spec.data.map((trace) => ({ ...trace, visible: !this.hidden.has(trace.meta) }));
    return { data, layout: this.spec.layout };
  }

  draw() {
    if (!(this.size?.width > 50 && this.size.height > 50)) return;
    const scale = document.body.classList.contains("mq-present") ? 1.3 : 1;
    const { data, layout } = this.figure();
    const margin = Object.fromEntries(Object.entries(layout.margin).map(([side, room]) => [side, room * scale]));
    const font = { ...layout.font, size: 13 * scale, family: "Source Sans, sans-serif" };
    // An axis name shrinks rather than being cut off; a letter is a little under half as wide as it is high.
    const sized = (axis, room) => {
      const size = Math.max(9, Math.min(14 * scale, Math.floor((2.15 * room) / axis.title.text.length)));
      return { ...axis, title: { ...axis.title, font: { size } } };
    };
    const xaxis = sized(layout.xaxis, this.size.width - margin.l + margin.r);
    const yaxis = sized(layout.yaxis, this.size.height - margin.b + margin.t);
    const text = themed(JSON.stringify({
      data: data.map((trace) => (trace.z ? { ...trace, showscale: false } : trace)),
      layout: { ...layout, ...this.size, margin, font, xaxis, yaxis,
        uirevision: layout.xaxis.title.text + layout.yaxis.title.text, dragmode: TOUCH ? false : "zoom" },
    }));
    if (text === this.drawn) return;
    this.drawn = text;
    const figure = JSON.parse(text);
    // While the axes and the kinds of trace stay, an animation of no length redraws the traces alone.
    const frame = JSON.stringify([figure.layout, figure.data.map(outline)]);
    const traces = figure.data.map(unpacked);
    if (frame === this.frame && !this.animating) {
      // A second animation now would be queued, and could land on top of a later redraw.
      this.animating = true;
      const finish = () => requestAnimationFrame(() => (this.animating = false));
      Plotly.animate(this.plot, { data: traces }, AT_ONCE).then(finish, finish);
    } else {
      Plotly.react(this.plot, traces, figure.layout, CONFIG);
    }
    this.frame = frame;
  }

  close() {
    this.observer.disconnect();
    Plotly.purge(this.plot);
  }
}

class DiagramPanel extends Panel {
  constructor(index, channel) {
    super(index, channel, "diagram");
    this.body.setAttribute("role", "img");
    this.body.addEventListener("click", ({ target }) => {
      const node = target.closest("[data-node]")?.dataset.node;
      if (node) document.querySelectorAll(`.mq-subset[data-key="${this.spec.clicks}"] input`)[node]?.click();
    });
  }

  prepare(spec) {
    super.prepare(spec);
    this.body.classList.toggle("mq-clickable", Boolean(spec.clicks));
    if (changed(this.legend, themed(JSON.stringify(spec.legend)))) {
      this.legend.replaceChildren(...spec.legend.map(([label, color]) => make("span", {}, swatchElement({ shape: "circle", color }), label)));
    }
    const svg = themed(spec.svg);
    if (svg === this.drawn) return;
    this.body.innerHTML = this.drawn = svg;
    // A small diagram may grow, but not until its letters dwarf the page's.
    const { width, height } = this.body.firstChild.viewBox.baseVal;
    this.body.style.setProperty("--natural-height", `${height}px`);
    this.body.style.setProperty("--natural-width", `${width}px`);
  }
}

class SheetPanel extends Panel {
  constructor(index, channel) {
    super(index, channel, "sheet");
    this.table = make("table");
    this.note = make("p", { class: "mq-help" });
    this.body.append(make("div", { class: "mq-scroll", tabindex: 0 }, this.table), this.note);
  }

  prepare(spec) {
    super.prepare(spec);
    setText(this.note, spec.note);
    const lines = [spec.header, ...spec.rows];
    if (changed(this.table, lines.map((line) => line.length))) {
      const cell = (row, column) => make(row && column ? "td" : "th", { scope: row ? (column ? null : "row") : "col" });
      this.table.replaceChildren(...lines.map((line, row) => make("tr", {}, line.map((_, column) => cell(row, column)))));
    }
    lines.forEach((line, row) => {
      this.table.rows[row].classList.toggle("mq-marked", spec.marked.includes(row - 1));
      line.forEach((text, column) => setText(this.table.rows[row].cells[column], text));
    });
  }
}

const KINDS = { chart: ChartPanel, diagram: DiagramPanel, sheet: SheetPanel };

export const buildPanel = (kind, index, channel) => new KINDS[kind](index, channel);
