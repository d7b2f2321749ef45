import { createInterface } from 'node:readline';
import { buffer } from 'node:stream/consumers';
import { BreadError } from '../messages/BreadError.js';

/** With no output stream, readline edits the line as usual and shows none of it. */
async function askTwice(): Promise<string> {
  const terminal = createInterface({ input: process.stdin, terminal: true, historySize: 0 });
  const lines = terminal[Symbol.asyncIterator]();
  const ask = async (prompt: string): Promise<string> => {
    process.stderr.write(prompt);
    const line = await lines.next();
    process.stderr.write('\n');
    if (line.done) throw new BreadError('No password was given.');
    return line.value;
  };
  try {
    const password = await ask('Password: ');
    if ((await ask('Password again: ')) !== password) throw new BreadError('The two passwords differ.');
    return password;
  } finally {
    terminal.close();
  }
}

/** Asks in a terminal. Otherwise it reads standard input, without the BOM and the line end that a file may add. */
export async function askPassword(): Promise<string> {
  if (process.stdin.isTTY) return askTwice();
  const bytes = await buffer(process.stdin);
  const encoding = bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/[\r\n]+$/, '');
  } catch (cause) {
    throw new BreadError('The password on standard input is not UTF-8 text.', { cause });
  }
}
