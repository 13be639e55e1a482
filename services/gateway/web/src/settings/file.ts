import { api, bodyOf, type Reply, request, searchOf, statusOf } from "../api/client";
import { useSteadyQuery } from "../api/queries";
import type { Change } from "./values";

export type ConfigFile = Reply<"/api/config/file">;
export type EditResult = Reply<"/api/config/set", "put">;
export type Problem = EditResult["problems"][number];

/** Changes by key, or the whole text. */
export type Edit = Change[] | string;

const typingPauseMs = 350;

interface SendOptions {
  /** Without it, the edit is only checked. */
  save?: boolean;
  /** Without it, the edit is laid over whatever the file now says. */
  revision?: string;
  /** Has a check work out what saving would delete in bulk. */
  deletions?: true;
}

export async function send(edit: Edit, { save = false, revision, deletions }: SendOptions = {}): Promise<EditResult> {
  if (typeof edit !== "string") return api.put("/api/config/set", { body: { changes: edit, revision, dry_run: !save, deletions } });
  const response = await request(`api/config/${save ? "save" : "check"}?${searchOf({ revision, deletions: deletions && 1 })}`, {
    method: "POST",
    body: edit,
  });
  return (await bodyOf(response)) as EditResult;
}

export function isConflict(error: unknown): boolean {
  return statusOf(error) === 412;
}

export function errorsIn(problems: Problem[]): Problem[] {
  return problems.filter(({ severity }) => severity === "error");
}

/** The problems of an edit, shortly after it has last changed; until then, those that were found before. */
export function useProblems(file: ConfigFile, edit: Edit | undefined): Problem[] {
  // Saving reports a failure to check.
  const { data } = useSteadyQuery({
    queryKey: ["config check", edit, file.revision],
    async queryFn({ signal }) {
      await new Promise((resolve) => setTimeout(resolve, typingPauseMs));
      signal.throwIfAborted();
      return send(edit ?? []);
    },
    enabled: edit !== undefined,
    keepPrevious: edit !== undefined,
  });
  return data?.problems ?? file.problems;
}
