import { labelOf } from './data/values.js';

const TYPE_NAMES: Partial<Record<string, string>> = {
  json_data: 'Data',
  options_selection: 'Options',
  other: 'Text',
};

export function typeName(type: string): string {
  return TYPE_NAMES[type] ?? labelOf(type);
}
