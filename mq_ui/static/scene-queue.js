// Customers arrive, wait, are served, or are turned away.
import { Surface } from "./film-plots.js";

const MOST_DESKS = 60;

/** The desk each customer goes to: the first that is free when service starts. */
function assignDesks({ starts, departures }) {
  const freeAt = [];
  const desks = [];
  for (const customer of [...starts.keys()].sort((a, b) => starts[a] - starts[b])) {
    const free = freeAt.findIndex((time) => time <= starts[customer] * (1 + 1e-12));
    desks[customer] = free < 0 ? freeAt.length : free;
    freeAt[desks[customer]] = departures[customer];
  }
  return [desks, freeAt.length];
}

export function queueScene(film, redraw) {
  const surface = new Surface("Customers waiting and being served", redraw);
  const [desks, used] = assignDesks(film);
  const deskCount = Math.min(film.servers ?? used + 1, MOST_DESKS);

  function layout() {
    const { width, height, fontSize: line } = surface;
    const rows = Math.min(deskCount, deskCount > 24 ? 6 : deskCount > 9 ? 4 : 3);
    const columns = Math.ceil(deskCount / rows);
    const pitch = Math.min((height - 2.4 * line) / rows, (0.36 * width) / columns, 4 * line, width / 10);
    const middle = (height + 1.6 * line) / 2;
    const door = width - (columns + 1.3) * pitch - 14;
    const gap = Math.min(2.6 * line, width / 14);
    return {
      pitch, middle, door, gap,
      seats: Math.max(1, Math.floor((door - 2.6 * gap) / gap)),
      seat: (place) => [door - (place + 0.6) * gap, middle],
      desk: (desk) => [door + 14 + (Math.floor(desk / rows) + 0.5) * pitch, middle + ((desk % rows) - (rows - 1) / 2) * pitch],
    };
  }

  /** Where everyone present stands at `time`. */
  function positions(time, room) {
    const places = new Map();
    let waiting = 0;
    for (let customer = 0; film.arrivals[customer] <= time; customer++) {
      if (film.departures[customer] <= time) continue;
      const served = film.starts[customer] <= time * (1 + 1e-12);
      const visible = served ? desks[customer] < deskCount : waiting < room.seats;
      places.set(customer, { served, visible, at: served ? room.desk(desks[customer]) : room.seat(waiting++) });
    }
    return [places, waiting];
  }

  function draw({ time, index, progress }) {
    const pen = surface.begin();
    const { colors, width, fontSize: line } = surface;
    const room = layout();
    const [now, waiting] = positions(time, room);
    const [before] = progress < 1 && index ? positions(film.times[index - 1], room) : [now];
    const eased = progress * (2 - progress);
    const between = (from, to) => from.map((start, axis) => start + (to[axis] - start) * eased);
    const seats = Math.min(film.capacity === null ? Infinity : film.capacity - film.servers, film.servers === null ? 0 : room.seats);
    const [left, half] = [room.door - (seats + 0.1) * room.gap, 0.6 * room.gap];
    if (seats) surface.stroke([[left, room.middle - half], [room.door, room.middle - half], [room.door, room.middle + half], [left, room.middle + half]], colors.muted, 2);
    for (let desk = 0; desk < deskCount; desk++) {
      const [x, y] = room.desk(desk);
      Object.assign(pen, { strokeStyle: colors.muted, lineWidth: 2 });
      pen.strokeRect(x - 0.45 * room.pitch, y - 0.45 * room.pitch, 0.9 * room.pitch, 0.9 * room.pitch);
    }

    function person(customer, [x, y], served) {
      const radius = Math.max(1, served ? Math.min(0.43 * room.gap, 0.34 * room.pitch) : 0.43 * room.gap);
      surface.disc(x, y, radius, film.classes ? colors.series[film.classes[customer]] : colors.simulation);
      if (radius > 8) surface.text(customer + 1, x, y + 1, "center", film.classes ? colors.paper : "#1d2433", Math.min(line, radius), 1.8 * radius);
      if (!served || film.departures[customer] <= time) return;
      const done = (time - film.starts[customer]) / (film.departures[customer] - film.starts[customer]);
      Object.assign(pen, { strokeStyle: colors.ink, lineWidth: 2.5 });
      pen.beginPath();
      pen.arc(x, y, radius + 2, -Math.PI / 2, 2 * Math.PI * (Math.max(done, 0) - 0.25));
      pen.stroke();
    }

    const entrance = [-room.gap, room.middle];
    for (const [customer, { at, served, visible }] of now) {
      if (visible) person(customer, between(before.get(customer)?.at ?? entrance, at), served);
    }
    for (const [customer, { at, visible }] of before) {
      if (visible && !now.has(customer)) person(customer, between(at, [width + room.gap, at[1]]), true);
    }
    const refused = film.turnedAway.filter((moment) => moment <= time);
    if (refused.at(-1) === film.times[index]) {
      const [x, y] = between([left - room.gap, room.middle], [left - 1.5 * room.gap, room.middle + 1.2 * room.gap]);
      surface.disc(x, y, 0.43 * room.gap, colors.broken);
      surface.text("×", x, y, "center", colors.paper, 1.4 * line);
    }
    if (waiting > room.seats) surface.text(`+${waiting - room.seats}`, left - 6, room.middle, "right");
    const counts = [`${waiting} waiting`, `${now.size - waiting} in service`];
    if (film.capacity !== null) counts.push(`${refused.length} turned away`);
    surface.text(counts.join("  ·  "), width / 2, 0.8 * line, "center", colors.ink, 1.1 * line);
    return now.size;
  }

  return { element: surface.element, draw, close: () => surface.close() };
}
