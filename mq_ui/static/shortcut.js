// The socket on which requests skip Streamlit's rendering; mq_ui/shortcut.py is its other end.
const REOPEN_AFTER_MS = 5000;

export class Shortcut {
  #socket;
  #visit;
  #openedAt;
  #unanswered;

  /** `detour` takes any request that this socket cannot carry. */
  constructor(receive, detour) {
    Object.assign(this, { receive, detour });
  }

  /** Connect to `visit`, unless that is done or has just failed. */
  open(visit) {
    const stays = this.#socket?.readyState <= WebSocket.OPEN || performance.now() - this.#openedAt < REOPEN_AFTER_MS;
    if (visit === this.#visit && stays) return;
    this.#socket?.close();
    const socket = new WebSocket(new URL("../../mq-shortcut", import.meta.url).href.replace(/^http/, "ws"));
    socket.binaryType = "arraybuffer";
    socket.onopen = () => socket.send(visit);
    socket.onmessage = ({ data }) => {
      this.#unanswered = null;
      this.receive(data);
    };
    socket.onclose = () => {
      if (socket !== this.#socket || !this.#unanswered) return;
      this.detour(this.#unanswered);
      this.#unanswered = null;
    };
    [this.#socket, this.#visit, this.#openedAt, this.#unanswered] = [socket, visit, performance.now(), null];
  }

  send(request) {
    // A request sent again for want of an answer means that the socket is dead, even if it has not said so.
    if (this.#unanswered?.lesson === request.lesson) this.#socket.close();
    const isUsable = this.#socket?.readyState === WebSocket.OPEN;
    this.#unanswered = isUsable ? request : null;
    if (isUsable) this.#socket.send(JSON.stringify(request));
    else this.detour(request);
  }
}
