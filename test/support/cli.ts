import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

export interface CliOptions {
  cwd?: string;
  env?: Record<string, string>;
  input?: string | Buffer;
  /** Another copy of the command than the checkout's built one. */
  main?: string;
}

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

function launch(args: string[], { cwd, env, input, main = MAIN }: CliOptions) {
  const child = spawn(process.execPath, [main, ...args], { cwd, env: { ...process.env, DATABASE_URL: '', ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  child.stdin.on('error', () => {}).end(input);
  const ended = once(child, 'close').then(([status]) => ({ status: status as number | null, ...output }));
  return { child, output, ended };
}

/** Runs the built command to its end. */
export function runCli(args: string[], options: CliOptions = {}) {
  return launch(args, options).ended;
}

/** Starts one of the built command's servers on a free port. `stop` gives what `runCli` does. */
export async function startCli(args: string[], options: CliOptions = {}) {
  const { child, output, ended } = launch(args.includes('--port') ? args : [...args, '--port', '0'], options);
  const url = await new Promise<string>((resolve, reject) => {
    child.stdout.on('data', () => {
      const address = /ready at (\S+?)\/?\n/.exec(output.stdout)?.[1];
      if (address) resolve(address);
    });
    ended.then(({ stderr }) => reject(new Error(`The server ended before it was ready:\n${stderr}`)));
  });
  const stop = (signal: NodeJS.Signals = 'SIGTERM') => {
    child.kill(signal);
    return ended;
  };
  return { url, child, output, stop };
}
