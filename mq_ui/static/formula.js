// The formula with the current numbers. It is typeset a frame after the charts, so they never wait for it.
import { changed, make } from "./dom.js";

let katex;

export class Formula {
  element = make("div", { class: "mq-formula" });

  async show(pieces) {
    this.pieces = pieces;
    katex ??= import("./katex.js");
    const { render } = (await katex).default;
    await new Promise((resume) => requestAnimationFrame(() => setTimeout(resume)));
    while (this.element.children.length > this.pieces.length) this.element.lastChild.remove();
    this.pieces.forEach((piece, index) => {
      const place = this.element.children[index] ?? this.element.appendChild(make("div"));
      if (changed(place, piece)) render(`\\displaystyle ${piece}`, place, { throwOnError: false, strict: false });
    });
  }
}
