import { useEffect, useState } from "react";

/** The time in whole seconds, renewed every so many. It stands still while the page is hidden. */
export function useNow(everySeconds: number): number {
  const [now, setNow] = useState(() => Math.ceil(Date.now() / 1000));
  useEffect(() => {
    const timer = setInterval(() => document.hidden || setNow(Math.ceil(Date.now() / 1000)), 1000 * everySeconds);
    return () => clearInterval(timer);
  }, [everySeconds]);
  return now;
}
