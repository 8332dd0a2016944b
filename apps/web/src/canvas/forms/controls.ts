import {
  isObject,
  type Json,
  type JsonObject,
  listOf,
  objectOf,
  own,
  textOf,
} from '../document/json.js';

export type Schema = JsonObject;

export interface TextControl {
  kind: 'text';
  takesText: boolean;
  takesNumber: boolean;
  takesNull: boolean;
}

/** An object whose `type` says which of several schemas it follows. */
export interface TypedControl {
  kind: 'typed';
  group: 'action' | 'condition' | undefined;
  variants: Map<string, Schema>;
  /** The type that counts where none is written. */
  implied?: string;
}

/** The kind of input that suits a JSON Schema. */
export type Control =
  | TextControl
  | TypedControl
  | { kind: 'trigger' | 'any' | 'never' | 'switch' }
  | { kind: 'choice'; options: Json[] }
  | { kind: 'switchOrMore'; more: Schema }
  | { kind: 'list' | 'map'; item: Schema }
  | { kind: 'group'; schema: Schema };

export function controlOf(schema: Schema, definitions: JsonObject): Control {
  const names = new Set<string>();
  const branches = branchesOf(schema, definitions, names);
  const ofType = (type: string): Schema | undefined =>
    branches.find((branch) => typesOf(branch).includes(type));
  const [list, object] = [ofType('array'), ofType('object')];

  if (names.has('json')) {
    return { kind: 'any' };
  }
  if (names.has('trigger')) {
    return { kind: 'trigger' };
  }
  if (names.has('action')) {
    return { kind: 'typed', group: 'action', variants: variantsNamed('action', definitions) };
  }
  const variants = variantsByType(branches);
  if (names.has('condition')) {
    const implied = branches.some(
      (branch) => !propertiesOf(branch).has('type') && branch.properties,
    )
      ? 'threshold'
      : undefined;
    return { kind: 'typed', group: 'condition', variants, implied };
  }
  if (variants.size > 1 && branches.length > 1) {
    return { kind: 'typed', group: undefined, variants };
  }
  const container = list ?? object;
  if (container && ofType('boolean')) {
    return { kind: 'switchOrMore', more: container };
  }
  if (list) {
    return { kind: 'list', item: objectOf(list.items) };
  }
  if (object) {
    return propertiesOf(object).size > 0
      ? { kind: 'group', schema: object }
      : { kind: 'map', item: objectOf(object.additionalProperties) };
  }
  return scalarControl(branches);
}

function scalarControl(branches: Schema[]): Control {
  const [first = {}] = branches;
  if (first.not) {
    return { kind: 'never' };
  }
  if (branches.every((branch) => optionsOf(branch).length > 0 || branch.type === 'null')) {
    return { kind: 'choice', options: optionsOf(first) };
  }
  const types = new Set(branches.flatMap(typesOf));
  const takesText = types.has('string');
  const takesNumber = types.has('number') || types.has('integer');
  if (types.has('boolean')) {
    return { kind: takesText || takesNumber ? 'any' : 'switch' };
  }
  return takesText || takesNumber
    ? { kind: 'text', takesText, takesNumber, takesNull: types.has('null') }
    : { kind: 'any' };
}

/** The alternatives, with references followed. `names` collects those that were. */
function branchesOf(schema: Schema, definitions: JsonObject, names: Set<string>): Schema[] {
  const name = textOf(schema.$ref).split('/').at(-1) ?? '';
  if (name !== '') {
    const isNew = !names.has(name);
    names.add(name);
    const named = objectOf(own(definitions, name));
    // An action's and a trigger's alternatives are conditional, and are found by their names.
    return isNew && name === 'condition' ? branchesOf(named, definitions, names) : [named];
  }
  const inner = schema.properties ? [] : listOf(schema.anyOf ?? schema.oneOf ?? schema.allOf);
  return inner.length > 0
    ? inner.flatMap((one) => branchesOf(objectOf(one), definitions, names))
    : [schema];
}

export function variantsNamed(group: string, definitions: JsonObject): Map<string, Schema> {
  const named = Object.entries(definitions).filter(([name]) => name.startsWith(`${group}.`));
  return new Map(named.map(([name, schema]) => [name.slice(group.length + 1), objectOf(schema)]));
}

function variantsByType(branches: Schema[]): Map<string, Schema> {
  return new Map(
    branches.flatMap((branch) =>
      optionsOf(propertiesOf(branch).get('type') ?? {}).map((type): [string, Schema] => [
        textOf(type),
        branch,
      ]),
    ),
  );
}

export function propertiesOf({ properties }: Schema): Map<string, Schema> {
  return new Map(Object.entries(objectOf(properties)).map(([key, one]) => [key, objectOf(one)]));
}

function typesOf({ type, properties }: Schema): Json[] {
  return type === undefined ? (isObject(properties) ? ['object'] : []) : [type].flat();
}

function optionsOf(schema: Schema): Json[] {
  const options = schema.const === undefined ? listOf(schema.enum) : [schema.const];
  return options.filter((option) => option !== null);
}

/** What a new item of a list or a map begins as. */
export function blankFor(control: Control): Json {
  switch (control.kind) {
    case 'group':
    case 'map':
    case 'trigger':
      return {};
    case 'typed':
      return control.group === 'condition' ? { type: 'threshold' } : {};
    case 'list':
      return [];
    case 'switch':
    case 'switchOrMore':
      return false;
    case 'choice':
      return control.options[0] ?? '';
    default:
      return '';
  }
}
