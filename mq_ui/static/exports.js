// Downloads. Pictures are made here, from the light figure, so the server needs no browser.
import { button, make, makeSvg } from "./dom.js";

const SIZE = { width: 960, height: 540 };
const PNG_SCALE = 3;
const FONT = "Helvetica, Arial, sans-serif";

const escape = (text) => make("p", {}, text).innerHTML;
const whitened = (text) => text.replaceAll('"#fffffe"', '"#ffffff"');

export function save(name, content) {
  const link = make("a", { download: name, href: URL.createObjectURL(new Blob([content])) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

/** The chart with its title and legend inside, at slide size, and zoomed as on screen. */
function slideFigure(panel) {
  const { data, layout } = JSON.parse(whitened(JSON.stringify(panel.figure())));
  for (const axis of ["xaxis", "yaxis"]) layout[axis].range = panel.plot.layout?.[axis].range ?? layout[axis].range;
  const named = new Set();
  for (const trace of data) trace.showlegend &&= trace.type !== "heatmap" && !named.has(trace.name) && Boolean(named.add(trace.name));
  const font = { ...layout.font, size: 18, family: FONT };
  return { data, layout: { ...layout, font, showlegend: true, margin: { l: 80, r: 30, t: 60, b: 70 },
    title: { text: escape(panel.spec.title), x: 0.02, y: 0.98, yanchor: "top" },
    legend: { orientation: "h", yref: "container", y: 0.01, yanchor: "bottom", x: 0 } } };
}

function diagramSvg({ svg, title, legend }) {
  const picture = new DOMParser().parseFromString(whitened(svg), "image/svg+xml").documentElement;
  const { x, y, width, height } = picture.viewBox.baseVal;
  const [left, top] = [x, y];
  const [wide, high] = [Math.max(width, 240), height + 18 * legend.length];
  picture.setAttribute("viewBox", `${left} ${top} ${wide} ${high}`);
  picture.setAttribute("width", SIZE.width);
  picture.setAttribute("height", Math.round((SIZE.width * high) / wide));
  picture.prepend(makeSvg("title", {}, title), makeSvg("rect", { x: left, y: top, width: wide, height: high, fill: "#ffffff" }));
  legend.forEach(([label, fill], row) =>
    picture.append(makeSvg("text", { x: left + 8, y: top + height + 12 + 18 * row, fill, "font-size": 12, "text-anchor": "start" }, `● ${label}`)));
  return new XMLSerializer().serializeToString(picture);
}

async function toSvg(panel) {
  if (panel.kind === "diagram") return diagramSvg(panel.spec);
  const address = await Plotly.toImage(slideFigure(panel), { format: "svg", ...SIZE });
  return decodeURIComponent(address.slice(address.indexOf(",") + 1));
}

async function toPng(panel) {
  const image = make("img", { src: `data:image/svg+xml,${encodeURIComponent(await toSvg(panel))}` });
  await image.decode();
  const canvas = make("canvas", { width: image.width * PNG_SCALE, height: image.height * PNG_SCALE });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

async function toHtml(panel) {
  const head = `<!doctype html><meta charset="utf-8"><title>${escape(panel.spec.title)}</title><body style="background:#fff">`;
  if (panel.kind === "diagram") return head + diagramSvg(panel.spec);
  const library = await (await fetch(new URL("plotly.min.js", import.meta.url))).text();
  const figure = JSON.stringify({ ...slideFigure(panel), config: { responsive: true, typesetMath: false } }).replaceAll("<", "\\u003c");
  return `${head}<div id="chart" style="height:95vh"></div><script>${library}</script><script>Plotly.newPlot("chart", ${figure})</script>`;
}

export function exportMenu(panel) {
  const picture = (extension, build) => async () => {
    const stem = panel.spec.title.toLowerCase().replace(/[^a-z0-9]+/g, "-").replace(/^-|-$/g, "") || "figure";
    save(`${stem}.${extension}`, await build(panel));
  };
  const fromPython = (kind) => () => panel.channel.act({ kind, panel: panel.index });
  const formats = {
    ...(panel.kind !== "sheet" && { SVG: picture("svg", toSvg), PNG: picture("png", toPng), HTML: picture("html", toHtml) }),
    CSV: fromPython("csv"),
    ...(panel.kind === "diagram" && { TikZ: fromPython("tikz") }),
  };
  const icon = makeSvg("svg", { viewBox: "0 0 16 16", "aria-hidden": "true" }, makeSvg("path", { d: "M8 2v8M4.5 7 8 10.5 11.5 7M3 13.5h10" }));
  const summary = make("summary", { role: "button", "aria-label": "Download", title: "Download" }, icon);
  const close = () => (menu.open = false);
  const choices = Object.entries(formats).map(([label, run]) => button(label, () => (close(), summary.focus(), run())));
  const menu = make("details", { class: "mq-export",
    onkeydown: ({ key }) => key === "Escape" && (close(), summary.focus()),
    onfocusout: ({ relatedTarget }) => relatedTarget && !menu.contains(relatedTarget) && close() }, summary, make("div", {}, choices));
  return menu;
}
