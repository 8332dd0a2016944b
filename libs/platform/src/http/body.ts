import type { Transform } from 'node:stream';
import { createBrotliDecompress, createGunzip, createInflate, createInflateRaw } from 'node:zlib';

export interface CappedBody {
  body: Buffer;
  truncated: boolean;
}

const DECOMPRESSORS = new Map<string, (compressed: Buffer) => Transform>([
  ['gzip', () => createGunzip()],
  ['x-gzip', () => createGunzip()],
  ['br', () => createBrotliDecompress()],
  // Some servers leave out the zlib header, whose first byte ends in 8.
  ['deflate', ([first = 0]) => (first % 16 === 8 ? createInflate() : createInflateRaw())],
]);

// Compression makes a small or random body a little larger.
const COMPRESSION_OVERHEAD_BYTES = 64 * 1024;

/** Reads up to `maxBytes`, and ends the stream if there is more. */
export async function readCapped(
  stream: AsyncIterable<Uint8Array>,
  maxBytes: number,
): Promise<CappedBody> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > maxBytes) {
      return { body: Buffer.concat(chunks, maxBytes), truncated: true };
    }
  }
  return { body: Buffer.concat(chunks, size), truncated: false };
}

/** Shows each chunk to `onChunk` on its way. */
export async function* watched(
  stream: AsyncIterable<Uint8Array>,
  onChunk: (chunk: Uint8Array) => void,
): AsyncIterable<Uint8Array> {
  for await (const chunk of stream) {
    onChunk(chunk);
    yield chunk;
  }
}

/** Reads a body in its `Content-Encoding`. The cap applies to what comes out. */
export async function readDecoded(
  stream: AsyncIterable<Uint8Array>,
  encoding: string | undefined,
  maxBytes: number,
): Promise<CappedBody> {
  const createDecompressor = DECOMPRESSORS.get(encoding?.trim().toLowerCase() ?? '');
  if (createDecompressor === undefined) {
    return readCapped(stream, maxBytes);
  }
  const compressed = await readCapped(stream, maxBytes + COMPRESSION_OVERHEAD_BYTES);
  if (compressed.body.length === 0) {
    return compressed;
  }
  try {
    return await readCapped(createDecompressor(compressed.body).end(compressed.body), maxBytes);
  } catch {
    // The server did answer, and a fault here would have the request sent again.
    return { body: Buffer.alloc(0), truncated: true };
  }
}
