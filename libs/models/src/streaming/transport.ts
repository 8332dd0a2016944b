import { parseJson } from '#machine/json-text';
import { isJsonObject } from '#machine/json';
import type { HttpResponse } from '#platform/http/client';
import type { ModelSettings } from '#platform/settings';
import { InputTooLong } from '../completion.js';
import { faultInStream, faultOf } from '../model-faults.js';
import type { Exchange } from '../model-fetch.js';
import type { SettingNames } from '../setting-names.js';
import { ThoughtMissing } from '../thoughts.js';

/** The server gives no stream: it has answered all at once, or must be asked to. */
export class NoStream extends Error {
  constructor(readonly wholeAnswer?: Buffer) {
    super('The server gives no stream');
  }
}

const NAMES_USAGE_OPTION = /stream_options|include_usage/;
const NAMES_STREAMING = /(?<!up|down)stream/i;
const UNSUPPORTED = [400, 404, 405, 406, 415, 422, 501];

/** Carries one streaming call for an SDK, whatever the server makes of the request. */
export class StreamTransport {
  /** Whether the stream had OpenAI's closing mark, which is all that some servers end with. */
  hasClosingMark = false;

  constructor(
    private readonly exchange: Exchange,
    private readonly settings: ModelSettings,
    private readonly names: SettingNames,
  ) {}

  /** Resolves with the first bytes of a stream, while the rest is still to come. */
  readonly fetch: typeof fetch = (input, init) =>
    new Promise((resolve, reject) => {
      const body = new ArrivingBody((stream) => {
        resolve(new Response(stream));
      });
      this.receive(input, init, body).catch((error: unknown) => {
        body.fail(error);
        reject(error instanceof Error ? error : new Error(String(error)));
      });
    });

  faultFor(said: string): Error {
    return faultInStream(said, this.settings, this.names);
  }

  private async receive(
    input: Parameters<Exchange>[0],
    init: RequestInit | undefined,
    body: ArrivingBody,
  ): Promise<void> {
    let response = await this.exchange(input, init, body.add);
    if (response.status >= 400 && NAMES_USAGE_OPTION.test(response.body.toString())) {
      response = await this.exchange(input, withoutUsageOption(init), body.add);
    }
    if (response.status >= 300) {
      throw this.refusalOf(response);
    }
    this.hasClosingMark = response.body.subarray(-32).includes('[DONE]');
    body.end(response.body);
  }

  private refusalOf(response: HttpResponse): Error {
    const fault = faultOf(response, this.settings, this.names);
    const mayBeAboutStreaming =
      UNSUPPORTED.includes(response.status) ||
      (response.status !== 429 && NAMES_STREAMING.test(response.body.toString()));
    const namesCause = fault instanceof InputTooLong || fault instanceof ThoughtMissing;
    return mayBeAboutStreaming && !namesCause ? new NoStream() : fault;
  }
}

/** Servers label their answers carelessly, so the first character tells a stream from plain JSON. */
class ArrivingBody {
  private stream: ReadableStreamDefaultController<Uint8Array> | undefined;
  private kind: 'unknown' | 'json' | 'stream' = 'unknown';

  constructor(private readonly onStream: (stream: ReadableStream<Uint8Array>) => void) {}

  readonly add = (chunk: Uint8Array): void => {
    if (this.kind === 'unknown') {
      this.recognise(Buffer.from(chunk).toString().trimStart());
    }
    this.stream?.enqueue(chunk);
  };

  end(whole: Buffer): void {
    if (this.kind === 'unknown') {
      // A compressed body shows nothing before it is complete.
      this.add(whole);
    }
    if (this.kind !== 'stream') {
      throw new NoStream(this.kind === 'json' ? whole : undefined);
    }
    this.stream?.close();
  }

  fail(error: unknown): void {
    this.stream?.error(error);
  }

  private recognise(beginning: string): void {
    if (beginning.startsWith('{')) {
      this.kind = 'json';
    } else if (beginning !== '') {
      this.kind = 'stream';
      this.onStream(
        new ReadableStream({
          start: (controller) => {
            this.stream = controller;
          },
          cancel: () => {
            this.stream = undefined;
          },
        }),
      );
    }
  }
}

function withoutUsageOption(init: RequestInit | undefined): RequestInit | undefined {
  const request = typeof init?.body === 'string' ? parseJson(init.body) : null;
  return isJsonObject(request)
    ? { ...init, body: JSON.stringify({ ...request, stream_options: undefined }) }
    : init;
}
