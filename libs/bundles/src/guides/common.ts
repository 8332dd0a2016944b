import type { FieldGuide } from '../guide.js';

export function duration(label: string, help?: string): FieldGuide {
  return { label, help, item: 'time', picker: 'duration' };
}

/** For a JSON Schema or a flat map. */
export function shapeOfData(label: string, help: string): FieldGuide {
  const suggestions = ['string', 'number', 'boolean', 'array'];
  return { label, help, input: 'plain', suggestions };
}

/** For the `fields` of a form, a decision's or a public one. */
export const FORM_FIELDS: Record<string, FieldGuide> = {
  'fields.key': { label: 'Key', input: 'plain' },
  'fields.label': { label: 'Label' },
  'fields.type': {
    label: 'Kind',
    choices: { string: 'One line', text: 'Several lines', boolean: 'Yes or no', select: 'Choice' },
  },
  'fields.required': { label: 'Must be filled in' },
};

export const MORE_FORM_FIELDS: Record<string, FieldGuide> = {
  'fields.options': { label: 'Choices', item: 'choice' },
  'fields.default': { label: 'Filled in with' },
  'fields.show_if': { label: 'Shown only if' },
};
