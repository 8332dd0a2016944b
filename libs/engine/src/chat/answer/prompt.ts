import { describeShape } from '#artifacts/shapes';
import { ARTIFACT_TYPES } from '#bundles/bundle';
import { systemPrompt } from '#models/prompt';
import type { Question } from '../questions.js';

const CHAT_GUIDE =
  'You are in a chat with one person. Answer in Markdown. Take facts about the company from your ' +
  'tools, and say so when they do not give what was asked for. You cannot approve, reject or ' +
  'decide anything, and must not claim to have: people decide, in their queue. When a tool gives ' +
  'a url for the person to open, put it in your answer. For a document, a chart or a table to ' +
  'download, write an artifact.';

export const SHORTENED_NOTE =
  'This conversation is too long to show whole, so parts of it were cut or left out. If you need ' +
  'something that is missing, use a tool again or ask.';

export function chatPrompt({ skill, plugin, caller, companyName }: Question, now: Date): string {
  const { name, email, roles } = caller.user;
  const facts = {
    company: companyName,
    person: { name, email, roles },
    today_utc: now.toISOString().slice(0, 10),
  };
  const instructions = [skill.system_prompt, CHAT_GUIDE, `Context: ${JSON.stringify(facts)}`];
  return systemPrompt(
    { instructions: instructions.join('\n\n'), question: '' },
    {
      blueprints: plugin.bundle.blueprints,
      artifactShapes: Object.fromEntries(ARTIFACT_TYPES.map((type) => [type, describeShape(type)])),
    },
  );
}
