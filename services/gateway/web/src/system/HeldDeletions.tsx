import { Trash2 } from "lucide-react";
import { useState } from "react";
import { api, type Reply } from "../api/client";
import { Button, Card, Confirm, Notice, toast } from "../kit";
import { t } from "./storageStrings";
import { spanOf } from "./units";

export type HeldDeletion = Reply<"/api/system/held">[number];

/** Recorders that hold for the same setting share an id, and are confirmed together. */
export async function confirmAll(deletions: HeldDeletion[]): Promise<void> {
  for (const id of new Set(deletions.map((deletion) => deletion.id))) {
    await api.post("/api/system/held/{id}/confirm", { path: { id } });
  }
}

export function HeldDeletions({ held }: { held: HeldDeletion[] }) {
  const [asked, setAsked] = useState<HeldDeletion[]>();

  async function confirm(deletions: HeldDeletion[]) {
    await confirmAll(deletions);
    toast(t("deletion.done"));
  }

  return (
    <>
      {held.map(({ id, message, remaining_seconds: seconds }, index) => (
        <Card
          key={`${id} ${index}`}
          title={t("deletion.title")}
          hint={seconds === null ? t("deletion.untimed") : t("deletion.timed", { length: spanOf(seconds) })}
        >
          <Notice tone="warn">{message}</Notice>
          <div>
            <Button icon={Trash2} onClick={() => setAsked(held.filter((each) => each.id === id))}>
              {t("deletion.delete")}
            </Button>
          </div>
        </Card>
      ))}
      {asked && (
        <Confirm title={t("deletion.question")} action={t("deletion.delete")} onConfirm={() => confirm(asked)} onClose={() => setAsked(undefined)}>
          {asked.map(({ message }) => message).join(" ")}
        </Confirm>
      )}
    </>
  );
}
