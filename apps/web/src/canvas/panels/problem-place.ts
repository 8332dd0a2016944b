import type { Schemas } from '../../api/client.js';
import { type Files, folderOf, titleOf } from '../document/files.js';
import { parse } from '../document/json-tree.js';
import { type JsonObject, own, textOf } from '../document/json.js';
import { machineOf } from '../document/machine.js';
import { titleOfState } from '../graph/words.js';

type Problem = Schemas['BundleProblem'];
type Guides = Schemas['Vocabulary']['guides'];

export function partAt({
  path,
}: Problem): { list: 'states' | 'transitions'; index: number } | undefined {
  const [, list, index] = /^workflow_definition\.(states|transitions)\[(\d+)\]/.exec(path) ?? [];
  return list === 'states' || list === 'transitions' ? { list, index: Number(index) } : undefined;
}

/** Where a problem is, in the words that the canvas and its forms show. */
export function placeOf(problem: Problem, files: Files, guides: Guides): string {
  const { file, line, path } = problem;
  const part = partAt(problem);
  if (!part) {
    if (folderOf(file) === 'automations' && path !== '') {
      return `“${titleOf(files, file)}”`;
    }
    return file ? `${file}, line ${line}` : 'the bundle';
  }

  const { states, transitions } = machineOf(parse(files[file]));
  if (part.list === 'states') {
    const state = states[part.index];
    return state
      ? `the state “${titleOfState(state)}”${fieldAt(path, state.action, guides.action)}`
      : 'a state';
  }
  const { from, to, condition } = transitions[part.index] ?? {};
  const way =
    from && to ? `the way from “${titleOfState(from)}” to “${titleOfState(to)}”` : 'a transition';
  return way + fieldAt(path, condition, guides.condition);
}

function fieldAt(path: string, typed: JsonObject | undefined, guides: Guides['action']): string {
  const [, key = ''] = /^[^\]]+\]\.(?:entry_action|condition)\.(\w+)/.exec(path) ?? [];
  const guide = own(guides, textOf(typed?.type));
  const label = (own(guide?.fields, key) ?? own(guide?.more, key))?.label;
  return label === undefined ? '' : `, at “${label}”`;
}
