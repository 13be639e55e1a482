export type Value = string | number | boolean | null | Value[] | Section;

export interface Section {
  [key: string]: Value;
}

/** Keys, and for an item of a list its number. */
export type Path = string[];

/** Null removes the key. */
export interface Change {
  path: Path;
  value: Value;
}

export function isSection(value: Value | undefined): value is Section {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Keys match in any letter case, as in the file. Undefined for one that is absent or blank. */
export function valueAt(root: Value | undefined, path: Path): Value | undefined {
  return path.reduce<Value | undefined>(
    (level, key) =>
      (Array.isArray(level) ? level[Number(key)] : isSection(level) ? level[spellingIn(level, key)] : undefined) ?? undefined,
    root,
  );
}

export function namesIn(value: Value | undefined): string[] {
  return isSection(value) ? Object.keys(value) : [];
}

export function hasName(names: string[], name: string): boolean {
  return names.some((each) => each.toLowerCase() === name.toLowerCase());
}

/** One value stands for a list of one. */
export function listOf(value: Value | undefined): Value[] {
  return Array.isArray(value) ? value : value === undefined || value === null ? [] : [value];
}

export function textOf(value: Value | undefined): string {
  return typeof value === "object" ? (value === null ? "" : JSON.stringify(value)) : String(value ?? "");
}

export function isOn(value: Value | undefined): boolean {
  return /^(true|yes|on|y|1)$/i.test(textOf(value).trim());
}

export function applied(root: Value, changes: Change[]): Value {
  return changes.reduce((level, { path, value }) => put(level, path, value), root);
}

/** The changes with one more. No change in the result lies within another, and none leaves `saved` as it is. */
export function withChange(changes: Change[], change: Change, saved: Value): Change[] {
  const outer = changes.find(({ path }) => path.length < change.path.length && startsWith(change.path, path));
  const joined = outer
    ? { path: outer.path, value: put(outer.value, change.path.slice(outer.path.length), change.value) }
    : change;
  const others = changes.filter(({ path }) => !startsWith(path, joined.path));
  return saysTheSame(valueAt(saved, joined.path), joined.value) && !isBlankEntry(saved, joined) ? others : [...others, joined];
}

function isBlankEntry(saved: Value, { path }: Change): boolean {
  return valueAt(saved, path) === undefined && hasName(namesIn(valueAt(saved, path.slice(0, -1))), path.at(-1) ?? "");
}

// The file's single values all come as text.
function saysTheSame(saved: Value | undefined, value: Value): boolean {
  if (typeof value === "boolean") return saved !== undefined && isOn(saved) === value;
  const asText = (_: string, each: unknown) => (typeof each === "number" || typeof each === "boolean" ? String(each) : each);
  return JSON.stringify(saved ?? null) === JSON.stringify(value, asText);
}

function startsWith(path: Path, start: Path): boolean {
  return start.length <= path.length && start.every((key, index) => key.toLowerCase() === path[index]?.toLowerCase());
}

function spellingIn(section: Section, key: string): string {
  return Object.hasOwn(section, key)
    ? key
    : (Object.keys(section).find((each) => each.toLowerCase() === key.toLowerCase()) ?? ` ${key}`);
}

function put(level: Value | undefined, [key, ...rest]: Path, value: Value): Value {
  if (key === undefined) return value;
  const inner = put(valueAt(level, [key]), rest, value);
  if (Array.isArray(level)) return level.toSpliced(Number(key), 1, ...(inner === null ? [] : [inner]));
  const section = isSection(level) ? level : {};
  const name = hasName(Object.keys(section), key) ? spellingIn(section, key) : key;
  return inner === null
    ? Object.fromEntries(Object.entries(section).filter(([each]) => each !== name))
    : { ...section, [name]: inner };
}
