import { useSyncExternalStore } from "react";

// Some browsers forbid storage, and then a choice lasts until the page is closed.
const unsaved = new Map<string, string>();

export function preferenceOf(name: string): string | undefined {
  try {
    return unsaved.get(name) ?? localStorage.getItem(`egret.${name}`) ?? undefined;
  } catch {
    return undefined;
  }
}

/** A choice that this browser remembers. The first of the choices is the default. */
export function usePreference<T extends string>(name: string, choices: readonly [T, ...T[]]): [T, (choice: T) => void] {
  const stored = useSyncExternalStore(onPreferenceChange, () => preferenceOf(name));
  function choose(choice: T) {
    try {
      localStorage.setItem(`egret.${name}`, choice);
    } catch {
      unsaved.set(name, choice);
    }
    dispatchEvent(new Event("storage"));
  }
  return [choices.find((choice) => choice === stored) ?? choices[0], choose];
}

export function onPreferenceChange(notify: () => void) {
  addEventListener("storage", notify);
  return () => removeEventListener("storage", notify);
}
