// Calls seize circuits on every link of their route, or are lost.
import { Surface } from "./film-plots.js";

export function callsScene(film, redraw) {
  const surface = new Surface("Each link's circuits, coloured by the type of call that holds them", redraw);

  function draw({ index, progress }) {
    const pen = surface.begin();
    const { colors, width, height, fontSize: line } = surface;
    const colorOf = (type) => colors.series[type % colors.series.length];
    const calls = film.typeNames.map(() => 0);
    const lost = film.typeNames.map(() => 0);
    for (let event = 0; event < index; event++) {
      calls[film.types[event]] += film.steps[event];
      lost[film.types[event]] += film.steps[event] === 0;
    }
    const [type, step] = [film.types[index - 1], film.steps[index - 1]];
    const happened = { 1: "admitted", 0: "lost: its route is full", "-1": "ends" }[step];
    if (index) surface.text(`${film.typeNames[type]} call ${happened}`, width / 2, 0.8 * line, "center", step ? colors.ink : colors.broken, 1.1 * line);

    const perRow = Math.max(1, Math.min(film.typeNames.length, Math.floor(width / (13 * line))));
    const keyTop = height - Math.ceil(film.typeNames.length / perRow) * 1.3 * line;
    film.typeNames.forEach((name, kind) => {
      const [x, y] = [((kind % perRow) * width) / perRow, keyTop + (Math.floor(kind / perRow) + 0.5) * 1.3 * line];
      surface.disc(x + 6, y, 5, colorOf(kind));
      surface.text(`${name}: ${calls[kind]} on, ${lost[kind]} lost`, x + 16, y, "left", colors.ink, line, width / perRow - 20);
    });

    const pitch = Math.min(5 * line, (keyTop - 2.2 * line) / film.capacities.length);
    const left = Math.min(8 * line, width / 4);
    const cell = (width - left - 4.5 * line) / Math.max(...film.capacities, 1);
    const busy = film.capacities.map((capacity, link) => {
      const top = 2 * line + link * pitch;
      const paint = (from, count, color) => {
        pen.fillStyle = color;
        if (cell < 4) return pen.fillRect(left + from * cell, top, count * cell, 0.74 * pitch);
        for (let circuit = from; circuit < from + count; circuit++) pen.fillRect(left + circuit * cell, top, cell - 1.5, 0.74 * pitch);
      };
      paint(0, capacity, colors.grid);
      let used = 0;
      calls.forEach((count, kind) => {
        paint(used, count * film.demands[link][kind], colorOf(kind));
        used += count * film.demands[link][kind];
      });
      const need = index ? film.demands[link][type] : 0;
      if (need && (step || used + need > capacity)) {
        Object.assign(pen, { strokeStyle: step ? colorOf(type) : colors.broken, lineWidth: 2 + 3 * (1 - progress) });
        pen.strokeRect(left - 2, top - 2, capacity * cell + 2.5, 0.74 * pitch + 4);
      }
      const size = Math.min(line, pitch);
      surface.text(film.linkNames[link], left - 8, top + 0.37 * pitch, "right", colors.ink, size, left - 10);
      surface.text(`${used}/${capacity}`, left + capacity * cell + 8, top + 0.37 * pitch, "left", colors.ink, size);
      return used;
    });
    return busy[film.link];
  }

  return { element: surface.element, draw, close: () => surface.close() };
}
