import { type ReactNode, type SyntheticEvent, useId, useState } from "react";
import { messageOf } from "../api/client";
import { Button, Dialog, Notice } from "../kit";
import { t } from "./strings";

interface Props {
  title: string;
  action: string;
  /** Gets the text of each named input. The dialog closes when it succeeds, and shows why if it fails. */
  onSubmit: (field: (name: string) => string) => Promise<unknown>;
  onClose: () => void;
  children: ReactNode;
}

export function FormDialog({ title, action, onSubmit, onClose, children }: Props) {
  const id = useId();
  const [busy, setBusy] = useState(false);
  const [refusal, setRefusal] = useState("");

  function submit(event: SyntheticEvent<HTMLFormElement>) {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    setBusy(true);
    onSubmit((name) => (form.get(name) as string | null) ?? "").then(onClose, (error: unknown) => {
      setRefusal(messageOf(error));
      setBusy(false);
    });
  }

  const actions = (
    <>
      <Button onClick={onClose}>{t("cancel")}</Button>
      <Button kind="primary" type="submit" form={id} busy={busy}>
        {action}
      </Button>
    </>
  );
  return (
    <Dialog title={title} actions={actions} onClose={onClose}>
      <form id={id} className="stack" onSubmit={submit}>
        {children}
      </form>
      {refusal && <Notice tone="bad">{refusal}</Notice>}
    </Dialog>
  );
}
