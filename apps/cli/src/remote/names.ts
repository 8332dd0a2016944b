export const INSTALLATION_NAME = "slug, slug@environment, an id or a bundle's path";

/** A slug has no dot and no slash, so that a folder of the same name never stands in for it. */
export function isPath(name: string): boolean {
  return /[./\\]/.test(name.split('@')[0] ?? '');
}

/** Where a plugin or an installation is named, the path of its bundle will do too. */
export async function slugOrName(name: string): Promise<string> {
  if (!isPath(name)) {
    return name;
  }
  const { openBundle } = await import('../bundle/open.js');
  return (await openBundle(name)).bundle.manifest.slug;
}
