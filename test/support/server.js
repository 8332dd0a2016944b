import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { removeDataDir } from '#cli/embedded/data-dir';
import { sendSignal } from '#cli/system/child';
import { freeLoopbackPort } from '#cli/system/ports';
import { SHORT_LIVED_FLAGS } from '../../scripts/short-lived-flags.js';
import { Api } from './api.js';
import { startDns } from './dns.js';
import { eventually } from './waiting.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

// `npm test` has them, and hands them on. The benchmarks measure a server without.
const NODE_FLAGS = SHORT_LIVED_FLAGS.filter((flag) => process.execArgv.includes(flag));

export function newFolder() {
  return mkdtemp(join(tmpdir(), 'countersign-test-'));
}

export async function removeFolder(folder) {
  await removeDataDir(folder);
  await rm(folder, { recursive: true, force: true });
}

/** The real `countersign start`, in a process group of its own, on free ports. */
export class Server {
  output = '';

  /** A setting that is `undefined` is left unset. `args` follow `start`. */
  static async start(settings = {}, args = []) {
    const server = await Server.prepare(settings, args);
    try {
      return await server.start();
    } catch (error) {
      await server.remove();
      throw error;
    }
  }

  static async prepare(settings = {}, args = []) {
    const dns = await startDns();
    const defaults = {
      COUNTERSIGN_DNS_SERVERS: dns.address,
      COUNTERSIGN_DATA_DIR: await newFolder(),
      COUNTERSIGN_PORT: String(await freeLoopbackPort()),
      COUNTERSIGN_SMTP_PORT: String(await freeLoopbackPort()),
      COUNTERSIGN_ADMIN_TOKEN: 'the-operator-token',
      COUNTERSIGN_EGRESS_ALLOW: '127.0.0.1',
      COUNTERSIGN_DEMO: 'false',
    };
    return Object.assign(new Server({ ...defaults, ...settings }, args), { dns });
  }

  constructor(settings, args) {
    this.settings = settings;
    this.args = args;
    this.dataDir = settings.COUNTERSIGN_DATA_DIR;
    this.smtpPort = Number(settings.COUNTERSIGN_SMTP_PORT);
    this.url = `http://127.0.0.1:${settings.COUNTERSIGN_PORT}`;
    this.operator = this.as(settings.COUNTERSIGN_ADMIN_TOKEN);
  }

  as(key) {
    return new Api(this.url, key);
  }

  get isAlive() {
    return this.child?.exitCode === null && this.child.signalCode === null;
  }

  spawn(options) {
    const inherited = Object.entries(process.env).filter(
      ([name]) => !/^(COUNTERSIGN_|TEMPORAL_|DATABASE_URL)/.test(name),
    );
    const command = [...NODE_FLAGS, join(ROOT, 'bin/countersign.js'), 'start', ...this.args];
    const env = { ...Object.fromEntries(inherited), ...this.settings };
    return spawn(process.execPath, command, { cwd: ROOT, env, ...options });
  }

  /** Resolves when it has printed its welcome, and rejects with its output if it ends first. */
  async start() {
    const from = this.output.length;
    let closed = false;
    this.child = this.spawn({ detached: true });
    this.exited = once(this.child, 'exit');
    this.child.once('close', () => (closed = true));
    this.child.stdout.on('data', (text) => (this.output += text));
    this.child.stderr.on('data', (text) => (this.output += text));

    const hasStarted = () => {
      if (closed) {
        throw new Error(`The server ended:\n${this.output.slice(from)}`);
      }
      return this.output.includes('Ctrl-C stops it', from);
    };
    await eventually('the server to start', hasStarted, 110_000);
    return this;
  }

  async stop() {
    if (this.isAlive) {
      sendSignal(this.child.pid, 'SIGTERM');
      await this.exited;
    }
  }

  /** `kill -9` of the server and its embedded services at once. */
  async kill() {
    if (this.isAlive) {
      sendSignal(-this.child.pid, 'SIGKILL');
      await this.exited;
    }
  }

  async remove() {
    await this.stop();
    await Promise.all([removeFolder(this.dataDir), this.dns.close()]);
  }

  async isReady() {
    const response = await fetch(`${this.url}/readyz`);
    await response.arrayBuffer();
    return response.status === 200;
  }
}
