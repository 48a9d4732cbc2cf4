// "Copy link": the address of this view, on the clipboard and as a QR code.
import { button, make } from "./dom.js";

const isLocal = (url) => /^(localhost|127\.[\d.]+|\[::1\])$/.test(url.hostname);

/** This page's address as the class must type it, which on the lecturer's laptop is not localhost. */
export function pageAddress(publicAddress) {
  const here = new URL(location.origin + location.pathname);
  return String(publicAddress && isLocal(here) ? new URL(here.pathname, publicAddress) : here);
}

/** Select an element's text and copy it. The clipboard interface needs https, which a class seldom has. */
export async function copyText(element) {
  if (element.select) element.select();
  else getSelection().selectAllChildren(element);
  const written = navigator.clipboard?.writeText(element.value ?? element.textContent).then(() => true, () => false);
  return (await written) || document.execCommand("copy");
}

export async function showShare(parent, { link, code }) {
  const box = make("input", { type: "text", readonly: true, value: link, "aria-label": "Link to this view" });
  const status = make("p", { role: "status" });
  const reach = isLocal(new URL(link)) && "This address works on this computer only. For a class, start with: mq-lab --host";
  const dialog = make("dialog", { class: "mq-share", "aria-label": "Link to this view", onclose: () => dialog.remove() },
    code ? make("img", { src: code, alt: "QR code of the link" }) : make("p", {}, "This link is too long for a QR code."),
    box, status, reach && make("p", { class: "mq-help" }, reach), button("Close", () => dialog.close()));
  parent.append(dialog);
  dialog.showModal();
  status.textContent = (await copyText(box)) ? "Link copied." : "Copy the selected link.";
}
