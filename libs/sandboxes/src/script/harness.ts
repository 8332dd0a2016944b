import { MAX_DEPTH, MAX_ERROR_CHARACTERS, MAX_OUTPUT_BYTES, MAX_PRINTED_BYTES } from '../limits.js';

export const SCRIPT_FILE = 'script';

/**
 * Runs inside QuickJS. Given `print` and the script's count of lines, it sets up `console` and
 * gives the functions that the thread calls. Text leaves as JSON, since a NUL would cut it short,
 * and is first shortened to just over its limit, so that no huge string is copied out.
 */
export const HARNESS = String.raw`(print, lastLine) => {
  const { parse, stringify } = JSON;

  function show(value) {
    if (typeof value !== 'object' || value === null || value instanceof Error) {
      return String(value);
    }
    try {
      return stringify(value instanceof Map || value instanceof Set ? [...value] : value);
    } catch {
      return Object.prototype.toString.call(value);
    }
  }

  function log(...values) {
    const line = values.map(show).join(' ').slice(0, ${MAX_PRINTED_BYTES});
    print(stringify(line + '\n'));
  }

  // JSON.stringify would quietly turn each of these into null or {}, or leave it out.
  function unfitKind(value) {
    if (typeof value === 'number') {
      return Number.isFinite(value) ? undefined : String(value);
    }
    if (['function', 'symbol', 'bigint'].includes(typeof value)) {
      return 'a ' + typeof value;
    }
    const kind = [Map, Set, Promise, RegExp].find((type) => value instanceof type);
    return kind && 'a ' + kind.name;
  }

  const depths = new Map();

  function refuseUnfit(key, value) {
    if (typeof value === 'object' && value !== null) {
      // Checked here too, because JSON.stringify would spend the time limit on a long chain.
      const depth = (depths.get(this) ?? 0) + 1;
      if (depth > ${MAX_DEPTH}) {
        throw new TypeError('the result is nested too deeply: the limit is ${MAX_DEPTH} levels');
      }
      depths.set(value, depth);
    }
    const kind = unfitKind(value);
    if (kind) {
      const place = key === '' ? '' : ' at "' + key + '"';
      throw new TypeError('the result holds ' + kind + place + ', which JSON cannot express');
    }
    return value;
  }

  function describe(error) {
    if (!(error instanceof Error)) {
      return 'The code threw ' + show(error);
    }
    const line = /[( ]${SCRIPT_FILE}:(\d+)/.exec(error.stack)?.[1];
    // QuickJS would blame a token of the wrapper, which the author cannot see.
    if (error instanceof SyntaxError && line > lastLine) {
      return 'SyntaxError (line ' + lastLine + '): unexpected end of the code; check its brackets';
    }
    const place = line ? ' (line ' + line + ')' : '';
    return error.name + place + ': ' + error.message;
  }

  function setClock(startsAt) {
    const realNow = Date.now;
    const shift = startsAt - realNow();
    Date.now = () => realNow() + shift;
    globalThis.Date = new Proxy(Date, {
      construct: (real, given, kind) =>
        Reflect.construct(real, given.length > 0 ? given : [real.now()], kind),
    });
  }

  globalThis.console = { log, info: log, warn: log, error: log, debug: log };

  return {
    async run(script, inputJson) {
      const { context, startsAt } = parse(inputJson);
      globalThis.context = context;
      if (startsAt !== undefined) {
        setClock(startsAt);
      }
      const json = stringify(await script(), refuseUnfit) ?? 'null';
      return json.slice(0, ${MAX_OUTPUT_BYTES + 1});
    },
    describe: (error) => stringify(describe(error).slice(0, ${MAX_ERROR_CHARACTERS + 1})),
  };
}`;
