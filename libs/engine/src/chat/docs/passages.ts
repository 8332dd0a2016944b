import type { Doc } from '#bundles/bundle';

export interface Passage {
  path: string;
  /** With the headings above it, such as `Refunds > Limits`. */
  heading: string;
  text: string;
}

export const MAX_PASSAGE_CHARACTERS = 2000;
const MAX_HEADING_CHARACTERS = 200;

const HEADING = /^ {0,3}(#{1,6})[ \t]+(\S.*)/;
const FENCE = /^ {0,3}(`{3,}|~{3,})/;

/** A Markdown file cut at its headings, and further where a section is long. */
export function passagesOf({ path, text }: Doc): Passage[] {
  return sectionsOf(text).flatMap(({ heading, lines }) =>
    piecesOf(lines.join('\n')).map((piece) => ({ path, heading, text: piece })),
  );
}

function sectionsOf(markdown: string): { heading: string; lines: string[] }[] {
  let section = { heading: '', lines: [] as string[] };
  const sections = [section];
  const titles: string[] = [];
  let openFence: string | undefined;

  for (const line of markdown.split(/\r?\n/)) {
    const fence = FENCE.exec(line)?.[1];
    if (openFence === undefined) {
      openFence = fence;
    } else if (fence?.startsWith(openFence)) {
      openFence = undefined;
    }
    // In a block of code, a line that starts with # is a comment.
    const [, marks, title] = (openFence === undefined && HEADING.exec(line)) || [];
    if (marks && title) {
      titles.length = marks.length - 1;
      titles.push(title.slice(0, MAX_HEADING_CHARACTERS).trim());
      section = { heading: titles.filter(Boolean).join(' > '), lines: [] };
      sections.push(section);
    } else {
      section.lines.push(line);
    }
  }
  return sections;
}

function piecesOf(text: string): string[] {
  const pieces: string[] = [];
  for (let at = 0; at < text.length;) {
    const most = text.slice(at, at + MAX_PASSAGE_CHARACTERS);
    const length = at + most.length === text.length ? most.length : bestBreakIn(most);
    pieces.push(most.slice(0, length).trim());
    at += length;
  }
  return pieces.filter((piece) => piece !== '');
}

/** After a paragraph, a line or a word, whichever the second half has. */
function bestBreakIn(text: string): number {
  const breaks = ['\n\n', '\n', ' '].map((separator) => text.lastIndexOf(separator));
  return breaks.find((at) => at > text.length / 2) ?? text.length;
}
