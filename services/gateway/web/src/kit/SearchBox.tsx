import { type ComponentProps, useEffect, useEffectEvent, useState } from "react";

const pauseMs = 250;

/** Tells of its text once typing pauses. Outside a Field, it needs an aria-label. */
export function SearchBox({ value, onSearch, ...rest }: { value: string; onSearch: (text: string) => void } & ComponentProps<"input">) {
  const [draft, setDraft] = useState<string>();
  const search = useEffectEvent((text: string) => {
    onSearch(text);
    setDraft(undefined);
  });

  useEffect(() => {
    if (draft === undefined) return;
    const timer = setTimeout(() => search(draft), pauseMs);
    return () => clearTimeout(timer);
  }, [draft]);

  return <input type="search" maxLength={200} {...rest} value={draft ?? value} onChange={({ target }) => setDraft(target.value)} />;
}
