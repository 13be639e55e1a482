type Plural = { one: string; other: string };

/** Every string's key, with dots between the levels. */
type Keys<T> = { [K in keyof T & string]: T[K] extends string | Plural ? K : `${K}.${Keys<T[K]>}` }[keyof T & string];

const plurals = new Intl.PluralRules("en");

/** Makes the t() of one locale file. A string may hold {names}; one that has `one` and `other` forms goes by {count}. */
export function translator<T extends object>(strings: T) {
  return (key: Keys<T>, values: Record<string, string | number> = {}): string => {
    const found = key.split(".").reduce<unknown>((level, name) => (level as Record<string, unknown>)[name], strings) as
      string | Plural;
    const text = typeof found === "string" ? found : found[plurals.select(Number(values.count)) === "one" ? "one" : "other"];
    return text.replace(/\{(\w+)\}/g, (whole, name: string) => String(values[name] ?? whole));
  };
}
