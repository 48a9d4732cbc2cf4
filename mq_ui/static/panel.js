// What every panel has: a title, a legend and a download menu.
import { make, setText } from "./dom.js";
import { exportMenu } from "./exports.js";
import { themedColor } from "./theme.js";

export const swatchElement = ({ shape, color, opacity = 1 }) =>
  make("i", { class: `mq-swatch mq-swatch-${shape}`, style: `color:${themedColor(color)};opacity:${opacity}` });

export class Panel {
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
