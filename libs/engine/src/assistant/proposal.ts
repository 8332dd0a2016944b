import { z } from 'zod';
import { MAX_JSON_FILE_BYTES } from '#bundles/limits';
import { type Json, jsonObjectSchema } from '#machine/json';
import { storableText } from '#machine/json-text';
import type { Completion } from '#models/completion';
import { findAnswer } from '#models/reply/answer';
import { splitReply } from '#models/reply/split';
import type { Texts } from '../checks/load.js';
import { isTextFile } from '../drafts/draft-files.js';
import { type Changes, filePathSchema } from '../drafts/views.js';
import { rewritten } from './rewrite.js';

/** `prose` is a reply that has only words, and no try at JSON. */
export type Proposal = { reply: string; changes: Changes } | { problems: string[]; prose?: string };

const ANSWER_JSON_SCHEMA = {
  type: 'object',
  properties: { reply: { type: 'string' }, files: { type: 'object' } },
  required: ['reply'],
};

const answerSchema = z.object({ reply: z.string(), files: jsonObjectSchema.default({}) });

const MAX_FILES = 100;
const MAX_REPLY_CHARACTERS = 10_000;

/** The changes to `files` that a model's reply asks for, or why it cannot be used. */
export function proposalIn(
  { text, truncated }: Completion,
  files: Texts,
  unseen: string[],
): Proposal {
  if (truncated) {
    return { problems: ['Your reply was cut off by the token limit. Send fewer files at once.'] };
  }
  const reply = splitReply(storableText(text));
  const found = findAnswer(reply, ANSWER_JSON_SCHEMA);
  if ('problems' in found) {
    const isProse = /^[^{]+$/.test(reply.text.trim()) && reply.artifacts.length === 0;
    return {
      problems: found.problems.map((problem) => `Your reply could not be read: ${problem}`),
      prose: isProse ? reply.text.trim().slice(0, MAX_REPLY_CHARACTERS) : undefined,
    };
  }
  const answer = answerSchema.parse(found.output);
  const written = Object.entries(answer.files).map(([path, value]): [string, string | null] => {
    const composed = path.normalize('NFC');
    return [composed, textFor(value, Object.hasOwn(files, composed) ? files[composed] : undefined)];
  });
  const problems =
    written.length > MAX_FILES
      ? [`Send at most ${MAX_FILES} files.`]
      : written.flatMap(([path, content]) => problemOf(path, content, unseen) ?? []);
  if (problems.length > 0) {
    return { problems };
  }
  return {
    reply: answer.reply.slice(0, MAX_REPLY_CHARACTERS),
    changes: Object.fromEntries(written),
  };
}

function textFor(value: Json, before: string | undefined): string | null {
  return value === null || typeof value === 'string' ? value : rewritten(before, value);
}

function problemOf(path: string, text: string | null, unseen: string[]): string | undefined {
  if (!filePathSchema.safeParse(path).success || !isTextFile(path)) {
    return `"${path}" is not the path of a .json or .md file within the bundle.`;
  }
  if (unseen.includes(path)) {
    return `You have not seen ${path}, so you cannot change it.`;
  }
  return Buffer.byteLength(text ?? '') > MAX_JSON_FILE_BYTES ? `${path} is too large.` : undefined;
}
