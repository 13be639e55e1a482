import { createContext, use } from "react";
import type { Problem } from "./file";
import type { Setting } from "./schema";
import { type Path, type Value, valueAt } from "./values";

/** The file's values with the unsaved changes over them. */
export interface Draft {
  values: Value;
  saved: Value;
  problems: Problem[];
  /** Null removes the key. */
  set: (path: Path, value: Value) => void;
}

export const DraftContext = createContext<Draft | undefined>(undefined);

export function useDraft(): Draft {
  const draft = use(DraftContext);
  if (!draft) throw new Error("A field is shown only within a form.");
  return draft;
}

/** What a setting has, what it would inherit, and what is wrong with it. */
export function useSetting(setting: Setting) {
  const { values, problems, set } = useDraft();
  const own = valueAt(values, setting.path);
  const global = setting.globalPath && valueAt(values, setting.globalPath);
  const inherited = global ?? setting.schema.default;
  const name = setting.path.join(".").toLowerCase();
  const isAbout = (key: string) => key === name || (setting.kind === "value" && key.startsWith(`${name}.`));
  return {
    own,
    global,
    inherited,
    value: own ?? inherited,
    problems: problems.filter(({ key }) => isAbout(key.replace(/\[(\d+)\]/g, ".$1").toLowerCase())),
    set: (value: Value) => set(setting.path, value),
  };
}
