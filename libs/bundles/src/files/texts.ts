import { type BundleFiles, Collector, isIgnored } from './collector.js';

/** Takes `{path: text}` under the same limits as a zip or a folder. */
export function readTexts(texts: Record<string, string>): BundleFiles {
  const collector = new Collector();
  const entries = Object.entries(texts);
  collector.countEntries(entries.length);
  for (const [path, text] of entries) {
    if (!leadsFromRoot(path)) {
      collector.refuse(path, 'A path leads from the root of the bundle, as "automations/a.json".');
    } else if (!path.split('/').some(isIgnored)) {
      const content = Buffer.from(text);
      collector.countBytes(path, content.length);
      collector.add(path, content);
    }
  }
  return collector.finish();
}

export function leadsFromRoot(path: string): boolean {
  return (
    !/^[a-z]:|\\/i.test(path) && !path.split('/').some((name) => ['', '.', '..'].includes(name))
  );
}
