import { useMutation } from "@tanstack/react-query";
import { type ReactNode, type SyntheticEvent, useId } from "react";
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
  const save = useMutation({ mutationFn: onSubmit, onSuccess: () => onClose() });

  function submit(event: SyntheticEvent<HTMLFormElement>) {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    save.mutate((name) => (form.get(name) as string | null) ?? "");
  }

  const actions = (
    <>
      <Button onClick={onClose}>{t("cancel")}</Button>
      <Button kind="primary" type="submit" form={id} busy={save.isPending}>
        {action}
      </Button>
    </>
  );
  return (
    <Dialog title={title} actions={actions} onClose={onClose}>
      <form id={id} className="stack" onSubmit={submit}>
        {children}
      </form>
      {save.error && <Notice tone="bad">{save.error.message}</Notice>}
    </Dialog>
  );
}
