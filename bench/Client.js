import { connect } from 'node:net';

const LAST_CHUNK = '\r\n0\r\n\r\n';

function unchunk(bytes) {
  const parts = [];
  for (let at = 0; at < bytes.length; ) {
    const start = bytes.indexOf('\r\n', at) + 2;
    const end = start + Number.parseInt(bytes.toString('latin1', at, start), 16);
    parts.push(bytes.subarray(start, end));
    at = end + 2;
  }
  return Buffer.concat(parts);
}

/** One kept-alive connection. It is written on a bare socket, since node:http takes as long as the quickest pages. */
export class Client {
  #url;
  #socket = null;

  constructor(url) {
    this.#url = new URL(url);
  }

  /** Gives the milliseconds until the last byte, and a function that decodes the body. Rejects any status but 200. */
  get(path) {
    if (!this.#socket?.writable) {
      this.#socket = connect({ host: this.#url.hostname, port: this.#url.port, noDelay: true }).on('error', () => {});
    }
    const socket = this.#socket;
    return new Promise((resolve, reject) => {
      const chunks = [];
      let received = 0;
      let head;
      let length;
      const closed = () => reject(new Error(`The connection closed during ${path}`));
      const receive = (chunk) => {
        chunks.push(chunk);
        received += chunk.length;
        if (head === undefined) {
          const all = chunks.length === 1 ? chunk : Buffer.concat(chunks);
          const end = all.indexOf('\r\n\r\n');
          if (end < 0) return;
          head = all.toString('latin1', 0, end + 4);
          length = /content-length: (\d+)/i.exec(head)?.[1];
        }
        const tail = () =>
          Buffer.concat(chunks.slice(-LAST_CHUNK.length).map((one) => one.subarray(-LAST_CHUNK.length)))
            .subarray(-LAST_CHUNK.length)
            .toString();
        if (length ? received < head.length + Number(length) : tail() !== LAST_CHUNK) return;
        const milliseconds = performance.now() - start;
        socket.off('data', receive).off('close', closed);
        const text = () => {
          const body = Buffer.concat(chunks).subarray(head.length);
          return (length ? body : unchunk(body)).toString();
        };
        if (head.startsWith('HTTP/1.1 200')) resolve({ milliseconds, text });
        else reject(new Error(`${path} answered ${head.split('\r\n')[0]}`));
      };
      socket.on('data', receive).on('close', closed);
      const start = performance.now();
      socket.write(`GET ${path} HTTP/1.1\r\nHost: ${this.#url.host}\r\n\r\n`);
    });
  }

  close() {
    this.#socket?.destroy();
  }
}
