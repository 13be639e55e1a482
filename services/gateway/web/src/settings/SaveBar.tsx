import { useState } from "react";
import { messageOf } from "../api/client";
import { Button, toast } from "../kit";
import { DiffDialog } from "./DiffDialog";
import { type ConfigFile, type Edit, errorsIn, isOvertaken, type Outcome, type Problem, send } from "./file";
import { t } from "./strings";

interface Props {
  file: ConfigFile;
  edit: Edit;
  /** The one that the edit starts from. */
  revision: string;
  summary: string;
  /** To show in the bar. */
  problems?: Problem[];
  onSaved: (outcome: Outcome) => void;
  onOvertaken: () => void;
  onDiscard: () => void;
}

export function SaveBar({ file, edit, revision, summary, problems = [], onSaved, onOvertaken, onDiscard }: Props) {
  const [busy, setBusy] = useState(false);
  const [shown, setShown] = useState<Outcome>();
  const [error] = errorsIn(problems);

  async function submit(save: boolean) {
    setBusy(save);
    try {
      const outcome = await send(edit, save ? { save, revision } : {});
      if (!outcome.success) toast(outcome.message, "bad");
      else if (!save) setShown(outcome);
      else {
        const waiting = outcome.need_restart.join(", ");
        toast(waiting ? t("save.needsRestart", { keys: waiting }) : t("save.saved"), waiting ? "warn" : "good");
        onSaved(outcome);
      }
    } catch (failure) {
      if (isOvertaken(failure)) onOvertaken();
      else toast(messageOf(failure), "bad");
    } finally {
      setBusy(false);
    }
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
        <Button kind={file.read_only ? "primary" : undefined} onClick={() => void submit(false)}>
          {t("save.showDiff")}
        </Button>
        {!file.read_only && (
          <Button kind="primary" busy={busy} onClick={() => void submit(true)}>
            {t("save.save")}
          </Button>
        )}
      </div>
      {shown && <DiffDialog file={file} outcome={shown} onClose={() => setShown(undefined)} />}
    </section>
  );
}
