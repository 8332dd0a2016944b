// Compiles apps/ and libs/ into dist/, without checking types. prepare.js imports this file before
// anything is installed, so packages are imported only where they are used.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join, relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const THIS_FILE = fileURLToPath(import.meta.url);
export const ROOT = dirname(dirname(THIS_FILE));

const DIST = join(ROOT, 'dist');
const SOURCE_FOLDERS = ['apps', 'libs'];
const BUILD_INPUTS = ['.swcrc', 'package-lock.json', 'scripts/build.js'];
export const BUILD_STAMP = join(DIST, '.build-stamp');
const WORKFLOW_FOLDER = 'libs/engine/src/temporal/';
const WORKFLOW_SOURCE = `${WORKFLOW_FOLDER}workflow.ts`;
const WORKFLOW_BUNDLE = join(DIST, 'workflow-bundle.js');
const WORKFLOW_STAMP = join(DIST, '.workflow-stamp');
const WEB_FOLDER = 'apps/web/';
const WEB_DIST = join(DIST, 'web');
const WEB_PAGE = join(WEB_DIST, 'index.html');
const WEB_STAMP = join(DIST, '.web-stamp');

/** Whether dist/ is complete and was made from the sources as they are now. */
export function isBuilt() {
  const sources = listSources();
  const outputs = sources.map(outputOf);
  if (sources.includes(WORKFLOW_SOURCE)) {
    outputs.push(WORKFLOW_BUNDLE);
  }
  const isCompiled = readIfPresent(BUILD_STAMP) === fingerprint(sources);
  return isCompiled && outputs.every(fs.existsSync) && isWebBuilt();
}

/** Brings dist/ up to date. Call it under `withCheckoutLock`. */
export async function build() {
  const sources = listSources();
  // Taken first, so that a file saved during this build is compiled by the next.
  const stamp = fingerprint(sources);
  fs.rmSync(BUILD_STAMP, { force: true });
  await compile(sources);
  removeStaleOutputs(sources);
  await Promise.all([bundleWorkflow(sources), bundleWeb()]);
  writeIfChanged(BUILD_STAMP, stamp);
}

/**
 * Runs `work` while no other process installs or builds in this checkout. The kernel holds the
 * lock, so it cannot go stale. A child shares it if `work`'s argument is put in its `stdio`.
 */
export async function withCheckoutLock(work) {
  const tryLock = process.platform === 'linux' ? lockByAbstractSocket : lockByOpening;
  for (;;) {
    const lock = await tryLock().catch((error) => {
      if (error.code !== 'EADDRINUSE' && error.code !== 'EAGAIN') {
        throw error;
      }
    });
    if (lock) {
      try {
        return await work(lock.descriptor);
      } finally {
        lock.release();
      }
    }
    await sleep(100);
  }
}

async function lockByAbstractSocket() {
  const server = createServer().listen(`\0countersign-checkout-${digest([ROOT])}`);
  await once(server, 'listening');
  // Node offers no public way to a server's descriptor.
  return { descriptor: server._handle.fd, release: () => server.close() };
}

async function lockByOpening() {
  // Node has no name for this flag of macOS and the BSDs.
  const O_EXLOCK = 0x20;
  const descriptor = fs.openSync(ROOT, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK | O_EXLOCK);
  return { descriptor, release: () => fs.closeSync(descriptor) };
}

async function compile(sources) {
  const { transformFile } = await import('@swc/core');
  const options = { configFile: join(ROOT, '.swcrc'), swcrc: false };
  const results = await Promise.allSettled(
    sources.map(async (source) => {
      const { code } = await transformFile(join(ROOT, source), options);
      writeIfChanged(outputOf(source), code);
    }),
  );
  const failures = results.filter(({ status }) => status === 'rejected');
  if (failures.length > 0) {
    throw new Error(failures.map(({ reason }) => reason.message ?? reason).join('\n'));
  }
}

function removeStaleOutputs(sources) {
  const wanted = new Set(sources.map(outputOf));
  const present = SOURCE_FOLDERS.flatMap((folder) => listFiles(join(DIST, folder)));
  for (const file of present.filter((output) => !wanted.has(output))) {
    fs.rmSync(file, { force: true });
  }
}

async function bundleWorkflow(sources) {
  if (!sources.includes(WORKFLOW_SOURCE)) {
    fs.rmSync(WORKFLOW_BUNDLE, { force: true });
    return;
  }
  const compiled = sources.filter((source) => source.startsWith(WORKFLOW_FOLDER)).map(outputOf);
  const inputs = [...compiled, join(ROOT, 'package-lock.json')];
  const stamp = digest(inputs.map((file) => fs.readFileSync(file)));
  if (readIfPresent(WORKFLOW_STAMP) === stamp && fs.existsSync(WORKFLOW_BUNDLE)) {
    return;
  }

  const { bundleWorkflowCode, DefaultLogger } = await import('@temporalio/worker');
  const { code } = await bundleWorkflowCode({
    workflowsPath: outputOf(WORKFLOW_SOURCE),
    // Otherwise the SDK's own modules are evaluated anew for every run.
    preloadModules: ['@temporalio/workflow'],
    logger: new DefaultLogger('ERROR'),
  });
  fs.rmSync(WORKFLOW_STAMP, { force: true });
  writeIfChanged(WORKFLOW_BUNDLE, code);
  writeIfChanged(WORKFLOW_STAMP, stamp);
}

function isWebBuilt() {
  const sources = listWebSources();
  return (
    sources.length === 0 ||
    (readIfPresent(WEB_STAMP) === fingerprint(sources) && fs.existsSync(WEB_PAGE))
  );
}

async function bundleWeb() {
  if (isWebBuilt()) {
    return;
  }
  const stamp = fingerprint(listWebSources());
  fs.rmSync(WEB_STAMP, { force: true });
  // Vite would otherwise bundle React's development build under a test runner.
  process.env.NODE_ENV = 'production';
  const vite = await import('vite');
  const { output } = await vite.build({ root: join(ROOT, WEB_FOLDER), build: { write: false } });
  const files = new Map(
    output.map((file) => [join(WEB_DIST, file.fileName), file.code ?? file.source]),
  );
  // The page comes last, so that a running server never names a script that is not there yet.
  for (const file of [...files.keys()].filter((name) => name !== WEB_PAGE).concat(WEB_PAGE)) {
    writeIfChanged(file, files.get(file));
  }
  for (const file of listFiles(WEB_DIST).filter((name) => !files.has(name))) {
    fs.rmSync(file, { force: true });
  }
  writeIfChanged(WEB_STAMP, stamp);
}

function listWebSources() {
  return listFiles(join(ROOT, WEB_FOLDER))
    .map((file) => relative(ROOT, file))
    .filter((file) => !/\.(test|d)\.ts$/.test(file))
    .sort();
}

function listSources() {
  return SOURCE_FOLDERS.flatMap((folder) => listFiles(join(ROOT, folder)))
    .map((file) => relative(ROOT, file))
    .filter((file) => !file.startsWith(WEB_FOLDER))
    .filter((file) => file.endsWith('.ts') && !/\.(test|d)\.ts$|\/testing\//.test(file))
    .sort();
}

function listFiles(folder) {
  if (!fs.existsSync(folder)) {
    return [];
  }
  return fs
    .readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => name !== 'node_modules' && !name.startsWith('.'))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      return entry.isDirectory() ? listFiles(path) : [path];
    });
}

function outputOf(source) {
  return join(DIST, source.replace(/\.ts$/, '.js'));
}

function fingerprint(sources) {
  return digest(
    [...sources, ...BUILD_INPUTS].map((file) => {
      const stats = fs.statSync(join(ROOT, file), { throwIfNoEntry: false });
      return `${file} ${stats?.size} ${stats?.mtimeMs}\n`;
    }),
  );
}

function digest(parts) {
  const hash = createHash('sha256');
  for (const part of parts) {
    hash.update(part);
  }
  return hash.digest('hex');
}

function readIfPresent(file) {
  try {
    return fs.readFileSync(file, 'utf8');
  } catch {
    return undefined;
  }
}

/** Servers may be loading from dist/ right now, so they must never see half a file. */
function writeIfChanged(file, text) {
  if (readIfPresent(file) === text) {
    return;
  }
  const draft = `${file}.${process.pid}.tmp`;
  fs.mkdirSync(dirname(file), { recursive: true });
  fs.writeFileSync(draft, text);
  fs.renameSync(draft, file);
}

if (process.argv[1] && fs.realpathSync(process.argv[1]) === THIS_FILE) {
  try {
    await withCheckoutLock(build);
  } catch (error) {
    console.error(error.message);
    process.exitCode = 1;
  }
}
