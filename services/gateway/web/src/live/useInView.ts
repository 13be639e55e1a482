import { type RefObject, useEffect, useState, useSyncExternalStore } from "react";

/** Whether anyone can see the element. Video that nobody sees would still cost bandwidth, and perhaps a transcode. */
export function useInView(element: RefObject<Element | null>): boolean {
  const hidden = useSyncExternalStore(onVisibilityChange, () => document.hidden);
  const [onScreen, setOnScreen] = useState(false);

  useEffect(() => {
    const observer = new IntersectionObserver((changes) => setOnScreen(changes.at(-1)?.isIntersecting ?? false));
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, [element]);

  return onScreen && !hidden;
}

function onVisibilityChange(notify: () => void) {
  document.addEventListener("visibilitychange", notify);
  return () => document.removeEventListener("visibilitychange", notify);
}
