import { readPackagedFolder } from '#bundles/packaged';

export interface ManualPage {
  uri: string;
  name: string;
  title: string;
  mimeType: string;
  text: string;
}

let pages: ManualPage[] | undefined;

/** The manual and the JSON Schemas. A URI is only ever looked up here, and never becomes a path. */
export async function manual(): Promise<ManualPage[]> {
  pages ??= [
    ...(await pagesIn('docs', '.md', 'text/markdown')),
    ...(await pagesIn('schemas', '.json', 'application/schema+json')),
  ];
  return pages;
}

async function pagesIn(folder: string, ending: string, mimeType: string): Promise<ManualPage[]> {
  return [...(await readPackagedFolder(folder))]
    .filter(([path]) => path.endsWith(ending))
    .map(([path, content]) => {
      const name = `${folder}/${path}`;
      const text = content.toString();
      const title = /^# (.+)/.exec(text)?.[1] ?? path;
      return { uri: `countersign://${name}`, name, title, mimeType, text };
    });
}
