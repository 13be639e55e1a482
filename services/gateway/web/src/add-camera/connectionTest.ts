import { useMutation } from "@tanstack/react-query";
import { api, messageOf, type Reply } from "../api/client";

/** URLs with their logins. `sub` may be empty. */
export interface Streams {
  main: string;
  sub: string;
}

/** Neither, for a stream that is not tried before it is saved. */
export interface ProbeResult {
  stream?: Reply<"/api/config/probe", "post">;
  error?: string;
}

export interface ConnectionTest {
  busy?: boolean;
  main?: ProbeResult;
  sub?: ProbeResult;
}

const timeoutMs = 50_000;

/** Connects to the streams when told to. A test counts only for as long as they stay the same. */
export function useConnectionTest(streams: Streams): { test?: ConnectionTest; start: (of: Streams) => void } {
  const { variables, isPending, data, mutate } = useMutation({ mutationFn: probeBoth });
  return { test: variables === streams ? { busy: isPending, ...data } : undefined, start: mutate };
}

async function probeBoth(streams: Streams): Promise<ConnectionTest> {
  const main = await probe(streams.main);
  // One after the other, since a wrong password counts against the camera's account each time.
  return { main, sub: streams.sub.trim() && !main.error ? await probe(streams.sub) : undefined };
}

async function probe(url: string): Promise<ProbeResult> {
  if (/^(\.{0,2}\/|(file|srt|udp|tcp|rtp):)/i.test(url.trim())) return {};
  try {
    return {
      stream: await api.post("/api/config/probe", { body: { url: url.trim() }, signal: AbortSignal.timeout(timeoutMs) }),
    };
  } catch (error) {
    return { error: messageOf(error) };
  }
}
