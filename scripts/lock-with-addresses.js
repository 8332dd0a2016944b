// Prints the lock file with each package's address at the registry that npm is set to use.
// Without them, `npm ci` first fetches every package's whole history, and takes twice as long.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const FOLDER = 'node_modules/';

const registry = execFileSync('npm', ['config', 'get', 'registry']).toString().trim();
const lock = JSON.parse(readFileSync(new URL('../package-lock.json', import.meta.url), 'utf8'));

for (const [path, entry] of Object.entries(lock.packages)) {
  if (path !== '' && !entry.inBundle) {
    const name = entry.name ?? path.slice(path.lastIndexOf(FOLDER) + FOLDER.length);
    const file = `${name.split('/').at(-1)}-${entry.version}.tgz`;
    entry.resolved = `${registry.replace(/\/$/, '')}/${name}/-/${file}`;
  }
}
console.log(JSON.stringify(lock));
