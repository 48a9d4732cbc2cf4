// Small helpers for building and patching elements. Text is always set as text.

function fill(element, properties, children) {
  for (const [name, value] of Object.entries(properties)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat().filter((child) => child != null && child !== false));
  return element;
}

export const make = (tag, properties = {}, ...children) => fill(document.createElement(tag), properties, children);

export const makeSvg = (tag, properties = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), properties, children);

export const button = (label, onclick, properties = {}) =>
  make("button", { type: "button", onclick, ...properties }, label);

export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

const lastSeen = new WeakMap();

/** True if `content` differs from what `element` was last drawn from. */
export function changed(element, content) {
  const signature = JSON.stringify(content);
  if (lastSeen.get(element) === signature) return false;
  lastSeen.set(element, signature);
  return true;
}

/** Make `children` the children of `parent`, leaving in place those already there, so focus survives. */
export function arrange(parent, children) {
  for (const child of [...parent.children]) if (!children.includes(child)) child.remove();
  children.forEach((child, index) => {
    if (parent.children[index] !== child) parent.insertBefore(child, parent.children[index] ?? null);
  });
}

/** A hidden tab never paints, so there it is at once. */
export const afterNextPaint = () =>
  document.hidden ? Promise.resolve() : new Promise((resume) => requestAnimationFrame(() => setTimeout(resume)));

let ids = 0;
export const freshId = () => `mq-${++ids}`;

export function brief(value) {
  return String(Number(value.toPrecision(3)));
}
