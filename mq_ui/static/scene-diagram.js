// Scenes played on a diagram: a token, the racing clocks, customers in a network.
import { brief, make, makeSvg, setText } from "./dom.js";
import { Surface } from "./film-plots.js";
import { themed } from "./theme.js";

const MOST_CLOCKS = 8;
const MOST_DOTS = 8;

function board(film) {
  const element = make("div", { class: "mq-board", role: "img", "aria-label": "The diagram, animated" });
  element.innerHTML = themed(film.svg);
  const svg = element.firstChild;
  const { x, y, width, height } = svg.viewBox.baseVal;
  svg.setAttribute("viewBox", `${x - 8} ${y - 12} ${width + 16} ${height + 20}`);
  element.style.setProperty("--natural-width", `${width}px`);
  const nodes = [...svg.querySelectorAll("[data-node]")].map((group) => {
    const outline = group.querySelector("rect");
    const [left, top, wide, high] = ["x", "y", "width", "height"].map((name) => Number(outline.getAttribute(name)));
    return { group, outline, x: left + wide / 2, top, bottom: top + high, right: left + wide };
  });
  const token = svg.appendChild(makeSvg("circle", { r: 7.5, class: "mq-token" }));
  const place = ({ x, y }) => token.setAttribute("transform", `translate(${x} ${y})`);

  /** Put the token part of the way along an arrow. Returns false if the diagram has no such arrow. */
  function travel(source, target, progress) {
    const edge = film.edges.findIndex(([from, to]) => from === source && to === target);
    const curve = progress < 1 && svg.querySelector(`[data-edge="${edge}"]`);
    if (curve) place(curve.getPointAtLength(progress * curve.getTotalLength()));
    return Boolean(curve);
  }

  return { element, svg, nodes, token, place, travel };
}

export function tokenScene(film) {
  const { element, nodes, place, travel } = board(film);
  const nodeOf = (state) => Math.min(state, nodes.length - 1);
  const stops = nodes.map(({ group, outline }, index) => {
    const gradient = group.querySelector("linearGradient");
    gradient.id = `mq-share-${index}`;
    gradient.firstChild.style.stopColor = "var(--mq-simulation)";
    gradient.firstChild.style.stopOpacity = 0.7;
    if (outline.getAttribute("fill") !== "none") outline.setAttribute("fill", `url(#${gradient.id})`);
    return [...gradient.children];
  });
  return {
    element,
    draw({ index, shares, progress }) {
      const here = nodeOf(film.states[index]);
      stops.forEach((pair, state) => pair.forEach((stop) => stop.setAttribute("offset", (shares[state] ?? 0).toFixed(3))));
      if (!(index && travel(nodeOf(film.states[index - 1]), here, progress))) place({ x: nodes[here].x, y: nodes[here].top });
      return here < nodes.length - 1 ? here : film.states[index];
    },
  };
}

export function clocksScene(film, redraw) {
  const walk = tokenScene(film);
  const surface = new Surface("The clocks racing out of the current state", redraw);
  return {
    element: make("div", { class: "mq-pair" }, walk.element, surface.element),
    close: () => surface.close(),
    draw(moment) {
      const pen = surface.begin();
      const { colors, fontSize: line } = surface;
      const waited = moment.time - film.times[moment.index];
      const clocks = (film.rings[moment.index] ?? []).flatMap((ring, state) => (ring === null ? [] : [{ ring, state }]));
      const soonest = clocks.toSorted((a, b) => a.ring - b.ring).slice(0, MOST_CLOCKS);
      const here = film.names[film.states[moment.index]];
      surface.text(clocks.length ? `Clocks out of ${here}: the first to ring wins` : `No clock leads out of ${here}`, 0, line, "left");
      const pitch = Math.min(2.6 * line, (surface.height - 2.5 * line) / soonest.length);
      const [left, room] = [6 * line, surface.width - 10 * line];
      clocks.filter((clock) => soonest.includes(clock)).forEach(({ ring, state }, row) => {
        const y = 2.5 * line + (row + 0.5) * pitch;
        const length = (value) => (room * value) / soonest.at(-1).ring;
        surface.text(`to ${film.names[state]}`, left - 8, y, "right", colors.ink, line, left - 10);
        pen.fillStyle = colors.grid;
        pen.fillRect(left, y - 0.3 * pitch, length(ring), 0.6 * pitch);
        pen.fillStyle = colors.simulation;
        pen.fillRect(left, y - 0.3 * pitch, length(Math.min(waited, ring)), 0.6 * pitch);
        surface.text(brief(ring), left + length(ring) + 6, y, "left");
      });
      return walk.draw(moment);
    },
  };
}

export function networkScene(film) {
  const { element, svg, nodes, token, travel } = board(film);
  const badges = nodes.map(({ group, x, right, top, bottom }) => {
    group.querySelectorAll("stop").forEach((stop) => stop.setAttribute("offset", 0));
    const dots = Array.from({ length: MOST_DOTS }, (_, place) =>
      makeSvg("circle", { cx: x + 4.6 * (place - (MOST_DOTS - 1) / 2), cy: bottom - 5, r: 2.1, class: "mq-dot" }));
    const count = makeSvg("text", { x: right - 2, y: top + 4.5, class: "mq-count" });
    svg.append(...dots, makeSvg("circle", { cx: right - 2, cy: top, r: 11, class: "mq-token" }), count);
    return { dots, count };
  });
  return {
    element,
    draw({ index, progress }) {
      const counts = nodes.map(() => 0);
      for (let event = 0; event < index; event++) {
        if (film.sources[event] >= 0) counts[film.sources[event]]--;
        if (film.targets[event] >= 0) counts[film.targets[event]]++;
      }
      badges.forEach(({ dots, count }, station) => {
        setText(count, String(counts[station]));
        dots.forEach((dot, place) => (dot.style.display = place < counts[station] ? "" : "none"));
      });
      token.style.display = index && travel(film.sources[index - 1], film.targets[index - 1], progress) ? "" : "none";
      return counts[film.station];
    },
  };
}
