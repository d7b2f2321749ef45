import { clearLine, cursorTo } from 'node:readline';
import type { WriteStream } from 'node:tty';

const WIDTH = 30;

/** One line that is drawn again as work goes on. Where the output is not a terminal, it draws nothing. */
export class ProgressBar {
  #drawn = '';

  constructor(private readonly output: WriteStream) {}

  /** `share` is from 0 to 1. */
  show(label: string, share: number): void {
    if (!this.output.isTTY) return;
    const bar = '█'.repeat(Math.round(share * WIDTH)).padEnd(WIDTH, '░');
    const line = `${label} ${bar} ${Math.floor(share * 100)}%`.slice(0, (this.output.columns || 80) - 1);
    if (line === this.#drawn) return;
    this.clear();
    this.output.write(line);
    this.#drawn = line;
  }

  clear(): void {
    if (!this.#drawn) return;
    cursorTo(this.output, 0);
    clearLine(this.output, 0);
    this.#drawn = '';
  }
}
