import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { Button, Confirm, toast, toastError } from "../kit";
import { confirmAll, type HeldDeletion } from "../system/HeldDeletions";
import { t as storage } from "../system/storageStrings";
import { DiffDialog } from "./DiffDialog";
import { type ConfigFile, type Edit, errorsIn, isConflict, type EditResult, type Problem, send } from "./file";
import { t } from "./strings";

interface Props {
  file: ConfigFile;
  edit: Edit;
  /** The one that the edit starts from. */
  revision: string;
  summary: string;
  /** To show in the bar. */
  problems?: Problem[];
  onSaved: (outcome: EditResult) => void;
  onConflict?: () => void;
  onDiscard: () => void;
}

export function SaveBar({ file, edit, revision, summary, problems = [], onSaved, onConflict, onDiscard }: Props) {
  const [shown, setShown] = useState<EditResult>();
  const [asked, setAsked] = useState<HeldDeletion[]>();
  const [error] = errorsIn(problems);
  const onError = (failure: unknown) => (isConflict(failure) ? onConflict?.() : toastError(failure));
  const saving = useMutation({ mutationFn: askOrSave, onError });

  async function showDiff() {
    const outcome = await send(edit);
    if (outcome.success) setShown(outcome);
    else toast(outcome.message, "bad");
  }

  async function askOrSave() {
    const { deletions } = await send(edit, { revision, deletions: true });
    if (deletions.length > 0) setAsked(deletions);
    else await save([]);
  }

  async function save(confirmed: HeldDeletion[]) {
    const outcome = await send(edit, { save: true, revision });
    const waiting = outcome.need_restart.join(", ");
    await confirmAll(confirmed).finally(() => onSaved(outcome));
    toast(waiting ? t("save.needsRestart", { keys: waiting }) : t("save.saved"), waiting ? "warn" : "good");
  }

  return (
    <section className="settings-bar" aria-label={t("save.edited")}>
      <div role="status">
        <strong>{summary}</strong>
        {error && <p className="bad">{[error.key, error.message].filter(Boolean).join(": ")}</p>}
      </div>
      <div className="row">
        <Button kind="quiet" onClick={onDiscard}>
          {t("save.discard")}
        </Button>
        <Button kind={file.read_only ? "primary" : undefined} onClick={() => void showDiff().catch(onError)}>
          {t("save.showDiff")}
        </Button>
        {!file.read_only && (
          <Button kind="primary" busy={saving.isPending} onClick={() => saving.mutate()}>
            {t("save.save")}
          </Button>
        )}
      </div>
      {shown && <DiffDialog file={file} outcome={shown} onClose={() => setShown(undefined)} />}
      {asked && (
        <Confirm
          title={storage("deletion.saveQuestion")}
          action={storage("deletion.saveAndDelete")}
          onConfirm={() => save(asked).catch(onError)}
          onClose={() => setAsked(undefined)}
        >
          {asked.map(({ message }) => message).join(" ")}
        </Confirm>
      )}
    </section>
  );
}
