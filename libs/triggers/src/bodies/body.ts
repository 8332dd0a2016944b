import { isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { isJsonObject, type Json, type JsonObject } from '#machine/json';
import { parseJson, storableText, UnreadableJson } from '#machine/json-text';
import { Refusal } from '#platform/errors';
import { headerOf, type IncomingCall } from '../incoming-call.js';
import { fieldsFrom, MAX_FORM_FIELDS, tooManyFields } from './fields.js';
import { decodeFiles, type PostedFile, postedFile } from './files.js';
import { readMultipart } from './multipart.js';

export interface PostedBody {
  fields: JsonObject;
  files: PostedFile[];
}

/** Reads a body of any kind. Refuses with 400 what cannot be read. */
export async function readPostedBody(
  call: Pick<IncomingCall, 'headers' | 'body'>,
): Promise<PostedBody> {
  const { body } = call;
  const label = headerOf(call, 'content-type') ?? '';
  const contentType = label.toLowerCase();
  if (contentType.startsWith('multipart/') && body.length > 0) {
    return readMultipart(body, label);
  }
  if (isFile(body, contentType)) {
    const name = /filename="?([^";]+)/i.exec(headerOf(call, 'content-disposition') ?? '')?.[1];
    return { fields: {}, files: [postedFile(name, contentType, body)] };
  }
  const { encodedContextFiles: encoded = null, ...fields } = asObject(readText(body, contentType));
  return { fields, files: encoded === null ? [] : decodeFiles(encoded) };
}

function asObject(value: Json): JsonObject {
  if (Array.isArray(value)) {
    return { items: value };
  }
  return isJsonObject(value) ? value : { body: value };
}

function readText(body: Buffer, contentType: string): Json {
  const charset = /charset="?([\w-]+)/.exec(contentType)?.[1];
  const text = decode(body, charset);
  if (text.trim() === '') {
    return {};
  }
  const isForm = contentType.startsWith('application/x-www-form-urlencoded');
  const claimsJson = /^[^;]*[/+]json/.test(contentType);
  // Senders mislabel JSON: curl calls it a form, and browsers call it text.
  if (claimsJson || /^\s*[[{]/.test(text)) {
    try {
      return parseJson(text);
    } catch (error) {
      if (!(error instanceof UnreadableJson)) {
        throw error;
      }
      if (claimsJson || isForm || error.message.includes('nested')) {
        throw new Refusal(400, `The body is ${error.message}.`);
      }
    }
  }
  return isForm ? readForm(text, charset) : { body: storableText(text) };
}

/** Read as text, its bytes would be garbled for good. */
function isFile(body: Buffer, contentType: string): boolean {
  if (body.length === 0) {
    return false;
  }
  const isLabelled =
    /^(image|audio|video)\/|^application\/(pdf|zip|gzip|msword|vnd\.(ms-|openxml|oasis))/.test(
      contentType,
    );
  const isUnlabelled = /^(application\/octet-stream|$)/.test(contentType);
  const isUtf16 = ['fffe', 'feff'].includes(body.toString('hex', 0, 2));
  const isBinary = !isUtf16 && !isUtf8(body) && (body.includes(0) || contentType !== '');
  const isPdfOrZip = ['%PDF', 'PK\u0003\u0004'].includes(body.toString('latin1', 0, 4));
  return isLabelled || isPdfOrZip || (isUnlabelled && isBinary);
}

/** A byte-order mark outranks the label. Bytes that are no UTF-8 are most often windows-1252. */
function decode(body: Buffer, charset: string | undefined): string {
  const marked = { fffe: 'utf-16le', feff: 'utf-16be', efbb: 'utf-8' }[body.toString('hex', 0, 2)];
  const label = marked ?? charset;
  try {
    return textIn(body, new TextDecoder(label, { fatal: label === undefined }));
  } catch (error) {
    if (error instanceof RangeError) {
      throw new Refusal(400, `The body's charset, ${label ?? ''}, is not known.`);
    }
    return textIn(body, new TextDecoder('windows-1252'));
  }
}

/** Unless they are streaming, some Node versions read windows-1252 as Latin-1, which has no euro sign. */
function textIn(bytes: Buffer, decoder: TextDecoder): string {
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

function readForm(text: string, charset: string | undefined): JsonObject {
  if (text.split('&', MAX_FORM_FIELDS + 1).length > MAX_FORM_FIELDS) {
    throw tooManyFields();
  }
  return fieldsFrom(
    new URLSearchParams(
      hasUtf8Escapes(text) || charset?.startsWith('utf') ? text : withUtf8Escapes(text, charset),
    ),
  );
}

/** Whatever the label says: Java's clients call UTF-8 Latin-1 by default. */
function hasUtf8Escapes(text: string): boolean {
  try {
    decodeURIComponent(text.replace(/%(?![\da-f]{2})/gi, ''));
    return true;
  } catch {
    return false;
  }
}

/** For charsets of one byte a character. */
function withUtf8Escapes(text: string, charset = 'windows-1252'): string {
  const decoder = new TextDecoder(charset);
  const escapes = Array.from({ length: 256 }, (_escape, byte) =>
    encodeURIComponent(textIn(Buffer.of(byte), decoder)),
  );
  return text.replace(
    /%[89a-f][\da-f]/gi,
    (escape) => escapes[parseInt(escape.slice(1), 16)] ?? escape,
  );
}
