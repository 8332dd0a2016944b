import { codeOf, LastingFault, messageOf, PassingFault } from '#platform/errors';
import { basicAuthOf } from '#platform/http/basic-auth';
import { readCapped, watched } from '#platform/http/body';
import type { HttpClient, HttpRequest, HttpResponse } from '#platform/http/client';
import type { ModelSettings } from '#platform/settings';
import { faultOf } from './model-faults.js';
import type { SettingNames } from './setting-names.js';

export const CALL_TIMEOUT_MINUTES = 5;
const MAX_RESPONSE_MEGABYTES = 4;
// Each token of a stream comes in an envelope of some 200 bytes.
const MAX_STREAM_MEGABYTES = 16;

/** One request of an SDK. It gives any status, and fails only with a fault that has no key in it. */
export type Exchange = (
  input: Parameters<typeof fetch>[0],
  init: RequestInit | undefined,
  onChunk?: HttpRequest['onChunk'],
) => Promise<HttpResponse>;

export function modelExchange(
  settings: ModelSettings,
  names: SettingNames,
  http: HttpClient | undefined,
): Exchange {
  const configured = new URL(settings.url);
  return async (input, init, onChunk) => {
    const url = new URL(input instanceof Request ? input.url : input);
    url.search = configured.search;
    const megabytes = onChunk ? MAX_STREAM_MEGABYTES : MAX_RESPONSE_MEGABYTES;
    const request: HttpRequest = {
      url: url.href,
      method: 'POST',
      headers: headersOf(init, configured),
      body: typeof init?.body === 'string' ? init.body : undefined,
      timeoutMs: CALL_TIMEOUT_MINUTES * 60_000,
      maxBodyBytes: megabytes * 1024 * 1024,
      signal: init?.signal ?? undefined,
      onChunk,
    };
    const response = await (http ? sendGuarded(http, request, names) : send(request, names));
    if (response.status < 300 && response.truncated) {
      throw new LastingFault(`The model's answer is over ${megabytes} MB. Check ${names.url}.`);
    }
    return response;
  };
}

/** The SDK's `fetch` for a call that is answered at once. */
export function modelFetch(
  exchange: Exchange,
  settings: ModelSettings,
  names: SettingNames,
): typeof fetch {
  return async (input, init) => {
    const response = await exchange(input, init);
    if (response.status >= 300) {
      throw faultOf(response, settings, names);
    }
    return new Response(response.body);
  };
}

function headersOf(init: RequestInit | undefined, configured: URL): Record<string, string> {
  const headers = Object.fromEntries(new Headers(init?.headers));
  // The SDKs are given an empty key in place of none, and send even that.
  if (headers.authorization === 'Bearer') {
    delete headers.authorization;
  }
  if (headers['x-api-key'] === '') {
    delete headers['x-api-key'];
  }
  const basicAuth = basicAuthOf(configured);
  return basicAuth === undefined ? headers : { authorization: basicAuth, ...headers };
}

async function send(request: HttpRequest, names: SettingNames): Promise<HttpResponse> {
  const { url, method, headers, body, signal, maxBodyBytes, onChunk } = request;
  try {
    // Following a redirect would turn the POST into a GET, and hide the real cause.
    const response = await fetch(url, { method, headers, body, signal, redirect: 'manual' });
    const chunks = response.body ?? new Blob([]).stream();
    return {
      status: response.status,
      headers: Object.fromEntries(response.headers),
      ...(await readCapped(
        onChunk && response.ok ? watched(chunks, onChunk) : chunks,
        maxBodyBytes,
      )),
    };
  } catch (error) {
    const code = codeOf((error as Error).cause) ?? 'no answer';
    throw new PassingFault(
      `The connection to the model's server failed (${code}). Check ${names.url}.`,
    );
  }
}

async function sendGuarded(
  http: HttpClient,
  request: HttpRequest,
  names: SettingNames,
): Promise<HttpResponse> {
  try {
    return await http.request(request);
  } catch (error) {
    const message = `${messageOf(error)} Check ${names.url}.`;
    throw error instanceof LastingFault ? new LastingFault(message) : new PassingFault(message);
  }
}
