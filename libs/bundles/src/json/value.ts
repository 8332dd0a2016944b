import type { Json } from '#machine/json';
import { Report } from '../report.js';
import { readDocument } from './document.js';

/** What the loader reads in a file's text, or nothing if it is no JSON. */
export function valueIn(text: string | undefined): Json | undefined {
  return text === undefined ? undefined : readDocument('', Buffer.from(text), new Report())?.value;
}
