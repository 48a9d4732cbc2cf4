// The formula with the current numbers. It is typeset a frame after the charts, so they never wait for it.
// The typesetter is Streamlit's own rehype-katex, which matches the style sheet and fonts on the page.
import { changed, make } from "./dom.js";

const NAMESPACES = { svg: "http://www.w3.org/2000/svg", math: "http://www.w3.org/1998/Math/MathML" };
const ATTRIBUTES = { className: "class", ariaHidden: "aria-hidden", strokeWidth: "stroke-width" };

let typesetter;

/** A node of rehype's syntax tree as a DOM node. */
function toDom(node, inherited = "http://www.w3.org/1999/xhtml") {
  if (node.type === "text") return node.value;
  const namespace = NAMESPACES[node.tagName] ?? inherited;
  const element = document.createElementNS(namespace, node.tagName);
  for (const [name, value] of Object.entries(node.properties)) element.setAttribute(ATTRIBUTES[name] ?? name, [value].flat().join(" "));
  element.append(...node.children.map((child) => toDom(child, namespace)));
  return element;
}

function typeset(transform, latex) {
  const source = { type: "text", value: `\\displaystyle ${latex}` };
  const tree = { type: "root", children: [{ type: "element", tagName: "code", properties: { className: ["math-inline"] }, children: [source] }] };
  transform(tree, { message() {} });
  return tree.children.map((node) => toDom(node));
}

export class Formula {
  element = make("div", { class: "mq-formula" });

  async show(pieces, module) {
    this.pieces = pieces;
    typesetter ??= import(`../../${module}`).then((plugin) => plugin.default({ strict: false }));
    const transform = await typesetter;
    await new Promise((resume) => requestAnimationFrame(() => setTimeout(resume)));
    while (this.element.children.length > this.pieces.length) this.element.lastChild.remove();
    this.pieces.forEach((piece, index) => {
      const place = this.element.children[index] ?? this.element.appendChild(make("div"));
      if (changed(place, piece)) place.replaceChildren(...typeset(transform, piece));
    });
  }
}
