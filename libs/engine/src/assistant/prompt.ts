import { isIn, isManifest } from '#bundles/layout';
import { readPackagedFolder } from '#bundles/packaged';
import { LastingFault } from '#platform/errors';
import type { Texts } from '../checks/load.js';

export interface Brief {
  message: string;
  openFile: string | null;
  /** Oldest first. */
  earlier: { message: string; reply: string | null }[];
  roles: string[];
}

export interface Prompt {
  system: string;
  question: string;
  /** The files that did not fit, and so must not be rewritten. */
  unseen: string[];
}

const RULES = `You write bundles for Countersign, an engine for automations in which people make the decisions that matter. You are given a bundle's files and a request. Change the files so that they do what is asked, and nothing else. Your work is only staged: a person reads it and publishes it.

Answer with exactly one JSON object:
{"reply": "What you did and what you assumed, in a few plain sentences for someone who is no engineer, in their language.", "files": {"automations/example.json": {"name": "…"}, "docs/example.md": "text", "tests/outdated.json": null}}

- "files" has only the files that you add, change or remove (null). Give each one whole.
- Choose sensible names and defaults rather than ask. If the request is a question, or cannot be done, say so in "reply" and give no files.
- A new plugin has one automation with no states: fill that file in. Give a new plugin and its automation fitting names. Keep every slug and every state's "position".
- Write offline tests in tests/ that take each transition which you add. Change a test that is there only where the request changes what is right, and say so.
- Silence never approves: a "timeout", a bounce or an error must never lead to a payment or an approval. Give each deadline a "timeout" transition, and each webhook that matters an "error" transition. Keep every decision of a person, unless you are asked to remove it.
- Never write a password, a token or a made-up URL or address into a file. Declare a setting or a secret in plugin.json, which is filled in when the plugin is installed.

The format follows.`;

/** In the order in which they are needed, should the model not have room for all. */
const PAGES = [
  'bundles.md',
  'offline-tests.md',
  'actions.md',
  'decisions.md',
  'triggers.md',
  'data-tools.md',
];
const MAX_EARLIER_CHARACTERS = 1000;

let manual: Promise<string[]> | undefined;

/** `room` is in characters. The automation comes first, then the manual, then the other files. */
export async function promptFor(
  brief: Brief,
  files: Texts,
  problems: string[],
  room: number,
): Promise<Prompt> {
  const closing = closingOf(brief, problems);
  let left = room - RULES.length - closing.length;
  const fits = (text: string): boolean => text.length <= left && (left -= text.length) >= 0;

  const blocks = new Map(
    Object.entries(files).map(([path, text]) => [path, `=== ${path}\n${text}`]),
  );
  const paths = [...blocks.keys()].sort((a, b) => rankOf(a, brief) - rankOf(b, brief));
  const blockFits = (path: string): boolean => fits(blocks.get(path) ?? '');
  const needed = paths.filter((path) => rankOf(path, brief) === 0);
  const [format = '', ...morePages] = await (manual ??= readManual());
  if (!needed.every(blockFits) || !fits(format)) {
    throw new LastingFault(
      'The format and this automation together are more than the model takes.',
    );
  }
  const pages = [format, ...morePages.filter(fits)];
  const shown = paths.filter((path) => needed.includes(path) || blockFits(path));
  const unseen = paths.filter((path) => !shown.includes(path));

  const question = [
    'The files of the bundle:',
    ...shown.map((path) => blocks.get(path)),
    unseen.length > 0 && `There was no room for these, so leave them alone: ${unseen.join(', ')}`,
    closing,
  ];
  return {
    system: [RULES, ...pages].join('\n\n'),
    question: question.filter(Boolean).join('\n\n'),
    unseen,
  };
}

function rankOf(path: string, { openFile }: Brief): number {
  if (isManifest(path) || path === openFile) {
    return 0;
  }
  return isIn('automations', path) ? 1 : isIn('docs', path) ? 3 : 2;
}

function closingOf({ message, openFile, earlier, roles }: Brief, problems: string[]): string {
  const cut = (text: string | null): string =>
    (text ?? '').slice(0, MAX_EARLIER_CHARACTERS).toWellFormed();
  const paragraphs = [
    `The roles that people in the company hold: ${roles.join(', ') || 'none yet'}.`,
    openFile !== null && `The person is looking at ${openFile}.`,
    ...earlier.map((one) => `Asked earlier: ${cut(one.message)}\nYou answered: ${cut(one.reply)}`),
    `The request:\n${message}`,
    problems.length > 0 &&
      'The files above include your work so far. Mend these problems, and make "reply" describe the whole of your work:\n' +
        problems.map((problem) => `- ${problem}`).join('\n'),
  ];
  return paragraphs.filter(Boolean).join('\n\n');
}

/** Without the padding of the tables, which is a third of the text. */
async function readManual(): Promise<string[]> {
  const docs = await readPackagedFolder('docs');
  return PAGES.map((page) =>
    (docs.get(page)?.toString() ?? '').replace(/ {2,}\|/g, ' |').replace(/-{4,}/g, '---'),
  );
}
