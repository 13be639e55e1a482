import { useSyncExternalStore } from "react";
import type { Change } from "./values";

/** Edits live here and not in a page, so that they outlast a look at another. */
interface Unsaved {
  changes: Change[];
  yaml?: { text: string; revision: string };
  /** The last changes that were saved, and the revision that they started from. */
  saved?: { changes: Change[]; revision: string };
}

let unsaved: Unsaved = { changes: [] };
let owner: string | undefined;
const listeners = new Set<() => void>();

addEventListener("beforeunload", (event) => {
  if (unsaved.changes.length > 0 || unsaved.yaml) event.preventDefault();
});

export function updateUnsaved(change: (old: Unsaved) => Partial<Unsaved>): void {
  unsaved = { ...unsaved, ...change(unsaved) };
  listeners.forEach((notify) => notify());
}

/** Edits outlast a session that expires, but only for the user who made them. */
export function setUnsavedOwner(username: string): void {
  if (username !== owner) updateUnsaved(() => ({ changes: [], yaml: undefined, saved: undefined }));
  owner = username;
}

export function useUnsaved(): Unsaved {
  return useSyncExternalStore(subscribe, () => unsaved);
}

function subscribe(notify: () => void) {
  listeners.add(notify);
  return () => void listeners.delete(notify);
}
