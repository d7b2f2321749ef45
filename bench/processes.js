import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { Client } from './Client.js';

const running = new Set();
process.on('exit', () => {
  for (const child of running) child.kill();
});

function launch(args, stdout) {
  const env = { ...process.env, NODE_ENV: 'production' };
  const child = spawn(process.execPath, args, { env, stdio: ['ignore', stdout, 'inherit'] });
  running.add(child);
  return { child, ended: once(child, 'exit').finally(() => running.delete(child)) };
}

function status(pid) {
  try {
    return readFileSync(`/proc/${pid}/status`, 'utf8');
  } catch {
    return '';
  }
}

/** The resident MiB of a process and its children together. NaN outside Linux. */
export function memoryOf(pid) {
  if (!existsSync('/proc/self/status')) return Number.NaN;
  const others = readdirSync('/proc').filter((name) => Number(name) > 0);
  const family = [status(pid), ...others.map(status).filter((text) => text.includes(`\nPPid:\t${pid}\n`))];
  return family.reduce((sum, text) => sum + Number(/VmRSS:\s+(\d+)/.exec(text)?.[1] ?? 0), 0) / 1024;
}

/** Samples the memory of a process until `work` settles, and gives the most that it saw. */
export async function peakMemory(pid, work) {
  let peak = 0;
  const timer = setInterval(() => {
    peak = Math.max(peak, memoryOf(pid));
  }, 100);
  await work.finally(() => clearInterval(timer));
  return peak;
}

/** Runs a Node program to its end. */
export async function timeCommand(args, stdout = 'ignore') {
  const start = performance.now();
  const { child, ended } = launch(args, stdout);
  const memory = await peakMemory(child.pid, ended);
  if (child.exitCode !== 0) throw new Error(`${args.join(' ')} failed.`);
  return { seconds: (performance.now() - start) / 1000, memory };
}

/** Starts a Node program that prints its address when it is ready. */
export async function startServer(args) {
  const { child, ended } = launch(args, 'pipe');
  const url = await new Promise((resolve, reject) => {
    child.stdout.on('data', (text) => {
      const address = /http:\/\/127\.0\.0\.1:\d+/.exec(text);
      if (address) resolve(address[0]);
    });
    ended.then(() => reject(new Error(`${args[0]} ended before it was ready.`)));
  });
  const client = new Client(url);
  const stop = () => {
    client.close();
    child.kill();
    return ended;
  };
  return { url, client, pid: child.pid, stop };
}
