import { useState } from "react";
import { api, messageOf, type Reply } from "../api/client";

/** URLs with their logins. `sub` may be empty. */
export interface Streams {
  main: string;
  sub: string;
}

/** Neither, for a stream that is not tried before it is saved. */
export interface Tried {
  stream?: Reply<"/api/config/probe", "post">;
  error?: string;
}

export interface Trial {
  of: Streams;
  busy?: boolean;
  main?: Tried;
  sub?: Tried;
}

const patienceMs = 50_000;

/** Connects to the streams when told to. A trial counts only for as long as they stay the same. */
export function useTrial(streams: Streams): { trial?: Trial; start: (of: Streams) => void } {
  const [trial, setTrial] = useState<Trial>();

  async function run(of: Streams) {
    setTrial({ of, busy: true });
    const main = await probe(of.main);
    // One after the other, since a wrong password counts against the camera's account each time.
    const sub = of.sub.trim() && !main.error ? await probe(of.sub) : undefined;
    setTrial((now) => (now?.of === of ? { of, main, sub } : now));
  }

  return { trial: trial?.of === streams ? trial : undefined, start: (of) => void run(of) };
}

async function probe(url: string): Promise<Tried> {
  if (/^(\.{0,2}\/|(file|srt|udp|tcp|rtp):)/i.test(url.trim())) return {};
  try {
    return {
      stream: await api.post("/api/config/probe", { body: { url: url.trim() }, signal: AbortSignal.timeout(patienceMs) }),
    };
  } catch (error) {
    return { error: messageOf(error) };
  }
}
