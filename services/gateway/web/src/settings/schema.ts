import { fields as labels, items } from "../locales/en/settings.json";
import navigation from "./navigation.json";
import type { Path, Value } from "./values";

export interface Schema {
  title?: string;
  description?: string;
  type?: string | string[];
  enum?: string[];
  default?: Value;
  minimum?: number;
  maximum?: number;
  writeOnly?: boolean;
  deprecated?: boolean;
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | false;
  items?: Schema;
  anyOf?: Schema[];
  $ref?: string;
  $defs?: Record<string, Schema>;
  "x-unit"?: string;
  "x-no-effect"?: string;
  "x-needs-restart"?: boolean;
  "x-inherited"?: boolean;
  "x-optional"?: boolean;
  "x-outlines"?: boolean;
}

/** A place in the config, with what the schema says of it. `egret docs` names and hides fields by the same rules. */
export class Setting {
  readonly schema: Schema;

  private constructor(
    private readonly root: Schema,
    written: Schema,
    readonly path: Path,
    /** The path without the names that users choose. */
    readonly keys: string[],
  ) {
    // The first form is the full one; the others are shorthand.
    const full = { ...written.anyOf?.[0], ...written };
    this.schema = { ...root.$defs?.[full.$ref?.split("/").at(-1) ?? ""], ...full };
  }

  static root(schema: Schema): Setting {
    return new Setting(schema, schema, [], []);
  }

  get key(): string {
    return this.path.at(-1) ?? "";
  }

  /** From the locale file, by the longest ending of its keys that is there, or else from the schema. */
  get label(): string {
    const known: Partial<Record<string, string>> = labels;
    return this.keys.map((_, start) => known[this.keys.slice(start).join(".")]).find(Boolean) ?? this.schema.title ?? this.key;
  }

  /** What one item of its list is called. */
  get itemLabel(): string {
    return (items as Partial<Record<string, string>>)[this.key] ?? this.label;
  }

  /** Whether it is a section that has only one of its keys at a time. */
  get isChoice(): boolean {
    return navigation.choices.includes(this.keys.join("."));
  }

  get camera(): string | undefined {
    return this.path[0] === "cameras" ? this.path[1] : undefined;
  }

  /** Where the value that it inherits stands, for a camera's key that does inherit. */
  get globalPath(): Path | undefined {
    const path = this.path.slice(2);
    return this.camera && this.root.properties?.[path[0] ?? ""]?.["x-inherited"] ? path : undefined;
  }

  get kind(): "section" | "named" | "sections" | "value" {
    if (this.schema.properties) return "section";
    if (this.schema.additionalProperties) return "named";
    return this.schema.items && this.entry("0").schema.properties ? "sections" : "value";
  }

  /** The keys of a section that have a field. */
  get children(): Setting[] {
    return Object.keys(this.schema.properties ?? {})
      .map((key) => this.child(key))
      .filter(({ schema, keys }) => !schema["x-no-effect"] && !schema.deprecated && !navigation.hidden.includes(keys.join(".")));
  }

  child(key: string): Setting {
    return new Setting(this.root, this.schema.properties?.[key] ?? {}, [...this.path, key], [...this.keys, key]);
  }

  /** One of its named entries, or an item of its list. */
  entry(name: string): Setting {
    return new Setting(this.root, this.schema.items ?? (this.schema.additionalProperties || {}), [...this.path, name], this.keys);
  }
}
