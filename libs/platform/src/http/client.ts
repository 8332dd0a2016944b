import { isIP } from 'node:net';
import { Agent, type Dispatcher } from 'undici';
import { codeOf, LastingFault, PassingFault } from '../errors.js';
import { readDecoded, watched } from './body.js';
import { EgressPolicy } from './egress-policy.js';
import { guardedConnector } from './guarded-connector.js';
import { firstHop, type Hop, nextHop } from './hop.js';

export interface HttpRequest {
  url: string;
  method: string;
  headers: Record<string, string>;
  body?: string;
  /** For the whole call: connecting, redirects and the body. */
  timeoutMs: number;
  maxBodyBytes: number;
  /** Sees the body of a success as it arrives, unless it is compressed. */
  onChunk?: (chunk: Uint8Array) => void;
  /** When it fires, the call rejects with its reason. */
  signal?: AbortSignal;
}

export interface HttpResponse {
  status: number;
  /** Names are in lower case. */
  headers: Record<string, string>;
  body: Buffer;
  truncated: boolean;
}

type Reading = Pick<HttpRequest, 'maxBodyBytes' | 'onChunk'>;

const MAX_REDIRECTS = 5;

/**
 * The one client for URLs that a company supplies. Its faults name the host at most, because a
 * path, a query or a header may hold a secret.
 */
export class HttpClient {
  private readonly agent: Agent;
  private readonly policy: EgressPolicy;

  constructor(egressAllow: string[]) {
    this.policy = new EgressPolicy(egressAllow);
    this.agent = new Agent({
      connect: guardedConnector(this.policy),
      headersTimeout: 0,
      bodyTimeout: 0,
    });
  }

  async request(request: HttpRequest): Promise<HttpResponse> {
    const { signal, timeoutMs } = request;
    signal?.throwIfAborted();
    const hop = firstHop(request);

    const call = new AbortController();
    const cancel = (): void => {
      call.abort(signal?.reason);
    };
    signal?.addEventListener('abort', cancel);
    const timer = setTimeout(() => {
      const message = `Timeout: ${hop.url.host} did not answer within ${timeoutMs / 1000} s.`;
      call.abort(new PassingFault(message));
    }, timeoutMs);
    try {
      // undici does not notice an abort while it is still connecting.
      return await Promise.race([rejectionOn(call.signal), this.follow(hop, request, call.signal)]);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', cancel);
    }
  }

  /** Whether the URL names an address that would be refused. A name is judged only when it is used. */
  refusesOutright(url: string): boolean {
    const host = URL.parse(url)?.hostname.replace(/^\[|\]$/g, '') ?? '';
    return isIP(host) !== 0 && !this.policy.permits(host, host);
  }

  /** Ends every connection. Calls under way fail with a PassingFault. */
  close(): Promise<void> {
    return this.agent.destroy();
  }

  private async follow(first: Hop, reading: Reading, signal: AbortSignal): Promise<HttpResponse> {
    let hop = first;
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects += 1) {
      const outcome = await this.exchange(hop, reading, signal);
      if ('status' in outcome) {
        return outcome;
      }
      hop = outcome;
    }
    throw new LastingFault(`${first.url.host} redirected more than ${MAX_REDIRECTS} times.`);
  }

  /** Sends one request, and gives its answer or the hop that it redirects to. */
  private async exchange(
    hop: Hop,
    { maxBodyBytes, onChunk }: Reading,
    signal: AbortSignal,
  ): Promise<HttpResponse | Hop> {
    const { url, ...message } = hop;
    const path = url.pathname + url.search;
    let response: Dispatcher.ResponseData | undefined;
    try {
      response = await this.agent.request({ ...message, origin: url.origin, path, signal });
      const status = response.statusCode;
      const headers = flatten(response.headers);
      const next = nextHop(hop, status, headers.location);
      if (next !== undefined) {
        return next;
      }
      const encoding = headers['content-encoding'];
      const isWatched = onChunk && status < 300 && encoding === undefined;
      const chunks = isWatched ? watched(response.body, onChunk) : response.body;
      return { status, headers, ...(await readDecoded(chunks, encoding, maxBodyBytes)) };
    } catch (error) {
      throw faultOf(error, url.host);
    } finally {
      // An unread body would hold its connection for ever.
      response?.body.on('error', () => undefined).destroy();
    }
  }
}

function rejectionOn(signal: AbortSignal): Promise<never> {
  return new Promise((_resolve, reject) => {
    signal.addEventListener('abort', () => {
      reject(signal.reason as Error);
    });
  });
}

function flatten(headers: Dispatcher.ResponseData['headers']): Record<string, string> {
  return Object.fromEntries(
    Object.entries(headers).map(([name, value = '']) => [name, [value].flat().join(', ')]),
  );
}

function faultOf(error: unknown, host: string): Error {
  if (error instanceof LastingFault) {
    return error;
  }
  const code = codeOf(error) ?? 'no valid HTTP answer';
  if (code === 'UND_ERR_INVALID_ARG') {
    return new LastingFault(`The request to ${host} is not valid HTTP.`);
  }
  if (code === 'UND_ERR_CONNECT_TIMEOUT' || code === 'ETIMEDOUT') {
    return new PassingFault(`Timeout: could not connect to ${host}.`);
  }
  return new PassingFault(`The connection to ${host} failed (${code}).`);
}
