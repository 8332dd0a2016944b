import { asInstant } from '#machine/conditions/ordering';
import { asText, type Json } from '#machine/json';
import type { FormField } from '#triggers/form/entries';
import { html, type Html } from './html.js';

export interface PageField extends Pick<FormField, 'label' | 'type' | 'required' | 'options'> {
  name: string;
  value: Json | undefined;
  error: string | undefined;
  /** With no script, a field with a condition is always shown, and only the server requires it. */
  isConditional: boolean;
}

const INPUT_TYPES: Partial<Record<PageField['type'], string>> = {
  email: 'email',
  date: 'date',
  file: 'file',
};

export function fieldOf(field: PageField, index: number): Html {
  const { label, type, required, error, isConditional } = field;
  const id = `field-${index}`;
  const attributes = html`id="${id}" name="${field.name}"
  ${required && !isConditional && 'required'}
  ${error && html`aria-invalid="true" aria-describedby="${id}-error"`}`;
  const hint = isConditional ? '(if it applies)' : !required && type !== 'boolean' && '(optional)';
  const control = controlOf(field, attributes);
  return html`<div class="field">
    <label for="${id}"
      >${type === 'boolean' && control}${label} <span class="soft">${hint}</span></label
    >
    ${error && html`<p class="error" id="${id}-error">${error}</p>`}
    ${type !== 'boolean' && control}
  </div>`;
}

function controlOf({ type, value, options = [] }: PageField, attributes: Html): Html {
  const text = type === 'file' ? '' : asText(value);
  // A browser empties or changes a value that its kind of field cannot hold.
  const isOddDate =
    type === 'date' && text !== '' && !(text.length === 10 && asInstant(text) !== undefined);
  const choices = text === '' || options.includes(text) ? options : [...options, text];
  switch (type === 'string' && /[\r\n]/.test(text) ? 'text' : type) {
    case 'text':
      return html`<textarea ${attributes} rows="5" maxlength="20000">${text}</textarea>`;
    case 'boolean':
      return html`<input
        ${attributes}
        type="checkbox"
        value="true"
        ${text === 'true' && 'checked'}
      />`;
    case 'select':
      return html`<select ${attributes}>
        <option value="">Choose…</option>
        ${choices.map((option) => html`<option value="${option}" ${option === text && 'selected'}>${option}</option>`)}
      </select>`;
    // A browser's own number field reads "1,200" by its locale, and may send 1.2 for it.
    case 'number':
      return html`<input ${attributes} type="text" inputmode="decimal" value="${text}" />`;
    default:
      return html`<input
        ${attributes}
        type="${isOddDate ? 'text' : (INPUT_TYPES[type] ?? 'text')}"
        value="${text}"
      />`;
  }
}
