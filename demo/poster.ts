import { crc32, deflateSync } from 'node:zlib';

const WIDTH = 120;
const HEIGHT = 180;

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function chunk(type: string, data: Buffer): Buffer {
  const body = Buffer.concat([Buffer.from(type), data]);
  return Buffer.concat([uint32(data.length), body, uint32(crc32(body))]);
}

/** A PNG of a sun over a hill, in colours that `seed` chooses. Real posters are not ours to ship. */
export function poster(seed: number): Buffer {
  const tint = [0, 2.1, 4.2].map((phase) => 0.6 + 0.4 * Math.sin(seed * 2.4 + phase));
  const pixels: number[] = [];
  for (let y = 0; y < HEIGHT; y++) {
    pixels.push(0);
    for (let x = 0; x < WIDTH; x++) {
      const hill = y > 130 + 12 * Math.sin(x / 25 + seed);
      const sun = !hill && Math.hypot(x - 35 - ((seed * 17) % 50), y - 85) < 24;
      pixels.push(...tint.map((share) => (sun ? 215 + 40 * share : share * (hill ? 50 : 100 + y))));
    }
  }
  return Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    chunk('IHDR', Buffer.concat([uint32(WIDTH), uint32(HEIGHT), Buffer.from([8, 2, 0, 0, 0])])),
    chunk('IDAT', deflateSync(Buffer.from(pixels))),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}
