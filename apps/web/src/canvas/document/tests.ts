import { type Files, jsonFilesIn } from './files.js';
import { withKeyRenamed, withValue } from './json-edit.js';
import { parse } from './json-tree.js';
import {
  isObject,
  type Json,
  type JsonObject,
  listOf,
  objectOf,
  type Path,
  textOf,
  valueAt,
} from './json.js';
import type { RenamedOption } from './options.js';

export interface WrittenTest {
  file: string;
  /** Where it is in its file, which may hold a list. */
  path: Path;
  test: JsonObject;
}

/** `names` are those that the automation goes by in a test: its slug and its name. */
export function testsOf(files: Files, names: string[]): WrittenTest[] {
  return jsonFilesIn(files, 'tests')
    .flatMap((file) => entriesOf(parse(files[file]), []).map((entry) => ({ file, ...entry })))
    .filter(({ test }) => test.automation === undefined || names.includes(textOf(test.automation)));
}

/** So that renaming a state breaks no test. */
export function withStateRenamedInTests(
  files: Files,
  names: string[],
  from: string,
  to: string,
): Files {
  return testsOf(files, names).reduce((edited, { file, path, test }) => {
    const places = [
      ['expect', 'state'],
      ...Object.entries(objectOf(test.given)).flatMap(([state, answers]) =>
        entriesOf(answers, ['given', state]).map((answer) => [...answer.path, 'route']),
      ),
      ...listOf(valueAt(test, ['expect', 'path'])).map((_name, at) => ['expect', 'path', at]),
      ...entriesOf(valueAt(test, ['expect', 'sent']), ['expect', 'sent']).map((sent) => [
        ...sent.path,
        'state',
      ]),
    ];
    const text = places
      .filter((place) => valueAt(test, place) === from)
      .reduce((before, place) => withValue(before, [...path, ...place], to), edited[file] ?? '');
    return { ...edited, [file]: withKeyRenamed(text, [...path, 'given'], from, to) };
  }, files);
}

export function withOptionRenamedInTests(
  files: Files,
  names: string[],
  { state, from, to }: RenamedOption,
): Files {
  return testsOf(files, names).reduce((edited, { file, path, test }) => {
    const given = ['given', state];
    const answers = [given, ...listOf(valueAt(test, given)).map((_answer, at) => [...given, at])];
    const text = answers
      .flatMap((answer) => [answer, [...answer, 'outcome']])
      .filter((place) => valueAt(test, place) === from)
      .reduce((before, place) => withValue(before, [...path, ...place], to), edited[file] ?? '');
    return { ...edited, [file]: text };
  }, files);
}

/** One object, or each of a list. */
function entriesOf(value: Json | undefined, path: Path): { path: Path; test: JsonObject }[] {
  if (Array.isArray(value)) {
    return value.flatMap((item, at) =>
      isObject(item) ? [{ path: [...path, at], test: item }] : [],
    );
  }
  return isObject(value) ? [{ path, test: value }] : [];
}
