import { useEffect, useRef, useState } from "react";
import { messageOf } from "../api/client";
import type { Tone } from "./Layout";
import { Notice } from "./States";

interface Message {
  text: string;
  tone: Tone;
}

const posted = new EventTarget();
const mostShown = 3;

export function toast(text: string, tone: Tone = "good"): void {
  posted.dispatchEvent(new CustomEvent<Message>("toast", { detail: { text, tone } }));
}

export function toastError(error: unknown): void {
  toast(messageOf(error), "bad");
}

/** Runs a step and tells the user how it went. Gives whether it worked, and never throws. */
export async function attempt(step: () => Promise<unknown>, done?: string): Promise<boolean> {
  try {
    await step();
    if (done) toast(done);
    return true;
  } catch (error) {
    toastError(error);
    return false;
  }
}

export function Toasts() {
  const tray = useRef<HTMLDivElement>(null);
  const [shown, setShown] = useState<Message[]>([]);

  useEffect(() => {
    function show(event: Event) {
      const message = (event as CustomEvent<Message>).detail;
      setShown((old) => [...old.filter(({ text }) => text !== message.text), message].slice(-mostShown));
      setTimeout(() => setShown((old) => old.filter((other) => other !== message)), message.tone === "bad" ? 8000 : 4000);
      // Opening it again puts it above any dialog.
      tray.current?.togglePopover(false);
      tray.current?.togglePopover(true);
    }
    tray.current?.togglePopover(true);
    posted.addEventListener("toast", show);
    return () => posted.removeEventListener("toast", show);
  }, []);

  return (
    <div ref={tray} className="toasts" popover="manual" aria-live="polite">
      {shown.map(({ text, tone }) => (
        <Notice key={text} tone={tone}>
          {text}
        </Notice>
      ))}
    </div>
  );
}
