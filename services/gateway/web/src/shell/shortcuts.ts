import { useEffect, useEffectEvent } from "react";

export interface Shortcut {
  /** As KeyboardEvent.key gives them. */
  keys: string[];
  label: string;
  run: (press: KeyboardEvent) => void;
}

const active = new Set<() => Shortcut[]>();

function dialogsOpen(): number {
  return document.querySelectorAll("dialog[open]").length;
}

/** Those that work just now. */
export function activeShortcuts(): Shortcut[] {
  return [...active].flatMap((read) => read());
}

/** Keys that work while the component is on screen, and that `?` lists. An open dialog has only those marked `inDialog`. */
export function useShortcuts(shortcuts: Shortcut[], { inDialog = false } = {}): void {
  const current = useEffectEvent(() => shortcuts);

  useEffect(() => {
    const read = () => (dialogsOpen() === Number(inDialog) ? current() : []);
    function onKey(press: KeyboardEvent) {
      if (isTaken(press)) return;
      const shortcut = read().find(({ keys }) => keys.includes(press.key));
      if (!shortcut) return;
      press.preventDefault();
      shortcut.run(press);
    }
    active.add(read);
    addEventListener("keydown", onKey);
    return () => {
      active.delete(read);
      removeEventListener("keydown", onKey);
    };
  }, [inDialog]);
}

/** Whether the browser, or the control that has the focus, has its own use for the key. */
function isTaken(press: KeyboardEvent): boolean {
  if (press.defaultPrevented || press.ctrlKey || press.metaKey || press.altKey) return true;
  const typing = "input:not([type=checkbox]), textarea, select, [contenteditable], :popover-open";
  const pressable = press.key === "Enter" ? ", a, button, summary" : press.key === " " ? ", input, summary, button" : "";
  return press.target instanceof Element && press.target.closest(typing + pressable) !== null;
}
