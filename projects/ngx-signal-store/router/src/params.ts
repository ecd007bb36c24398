import { SignalStoreError, ɵattempt } from 'ngx-signal-store';

interface Scalars {
  string: string;
  number: number;
  boolean: boolean;
  date: Date;
}

/** The names of the built-in types that fit a `T`. */
type TypeName<T> = {
  [Name in keyof Scalars]:
    (Scalars[Name] extends T ? Name : never) | (Scalars[Name][] extends T ? `${Name}[]` : never);
}[keyof Scalars];

/** A built-in type's name, or the list of the only values allowed. */
type ParamType<T> = TypeName<T> | readonly (T & (string | number))[];

/** How a value is written in the URL. `name` gives the parameter another name than its key. */
export type QueryParam<T> =
  | ParamType<T>
  | { name?: string; type: ParamType<T> }
  | {
      name?: string;
      /** Parses the text. If it returns `undefined` or throws, the default is used. */
      parse(text: string): T | undefined;
      /** Default: `String`. */
      serialize?(value: NonNullable<T>): string;
    };

/** The keys of a state that live in the URL. */
export type QueryParams<S> = { [K in keyof S]?: QueryParam<S[K]> };

/** One parameter, between its texts in the URL and its value. */
export interface Param {
  readonly name: string;
  /** Gives `undefined` if the texts are not valid. */
  parse(texts: string[]): unknown;
  serialize(value: unknown): string[];
}

const BOOLEANS = /^(?:(true|1|yes|on)|false|0|no|off)$/i;

const PARSERS: { [Name in keyof Scalars]: (text: string) => Scalars[Name] | undefined } = {
  string: (text) => text,
  number: (text) => (text.trim() && Number.isFinite(+text) ? +text : undefined),
  boolean(text) {
    const match = BOOLEANS.exec(text.trim());
    return match ? !!match[1] : undefined;
  },
  date(text) {
    // The `+` of a time zone arrives as a space. `Date` would take 31 February for 3 March.
    const date = new Date(text.trim().replace(/(:\d\d(?:\.\d+)?) (?=\d\d:?\d\d$)/, '$1+'));
    const day = /^\d{4}-\d\d-\d\d/.exec(text.trim())?.[0];
    return day && !isNaN(+date) && new Date(day).toJSON()?.startsWith(day) ? date : undefined;
  },
};

function toText(value: unknown): string {
  return value instanceof Date
    ? (value.toJSON() ?? '').replace('T00:00:00.000Z', '')
    : String(value);
}

/** Makes the parameter for one key from its description. */
export function paramFor(key: string, given: QueryParam<unknown>): Param {
  const description =
    typeof given === 'string' || Array.isArray(given)
      ? { type: given as ParamType<unknown> }
      : (given as Exclude<typeof given, ParamType<unknown>>);
  const { name = key } = description;
  if ('parse' in description) {
    return single(name, description.parse, description.serialize ?? toText);
  }
  const { type } = description;
  if (typeof type === 'object') {
    return single(
      name,
      (text) =>
        type.find((one) => `${one}` === text) ??
        type.find((one) => `${one}`.toLowerCase() === text.trim().toLowerCase()),
      toText,
    );
  }

  const scalar = type.replace(/\[\]$/, '') as keyof Scalars;
  const isList = type.endsWith('[]');
  if (!Object.hasOwn(PARSERS, scalar)) {
    throw new SignalStoreError(
      'bad-argument',
      'bindQueryParams',
      `"${type}" is not a parameter type. Use string, number, boolean, date, a list of one, or { parse }.`,
    );
  }
  if (!isList) return single(name, PARSERS[scalar], toText);
  return {
    name,
    parse(texts) {
      // People write lists with commas, which only a string can itself contain.
      const items = texts
        .flatMap((text) => (scalar === 'string' ? text : text.split(',')))
        .filter(Boolean);
      const values = items.map<unknown>(PARSERS[scalar]).filter((value) => value !== undefined);
      return values.length || (texts.length && !items.length) ? values : undefined;
    },
    // An empty parameter is an empty list, as opposed to the default.
    serialize: (list) => ((list as unknown[]).length ? (list as unknown[]).map(toText) : ['']),
  };
}

/** A parameter with one value. If it appears twice, the first valid value is used. */
function single(
  name: string,
  parse: (text: string) => unknown,
  serialize: (value: never) => string,
): Param {
  const parseOne = (text: string): unknown => {
    const value = ɵattempt(() => parse(text));
    return Number.isNaN(value) ? undefined : value;
  };
  return {
    name,
    parse: (texts) => texts.map(parseOne).find((value) => value !== undefined),
    serialize: (value) => [serialize(value as never)],
  };
}
