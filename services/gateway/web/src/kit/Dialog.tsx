import { useMutation } from "@tanstack/react-query";
import { X } from "lucide-react";
import { type ReactNode, useId, useLayoutEffect, useRef } from "react";
import { Button, IconButton } from "./Button";
import { Notice } from "./States";
import { t } from "./strings";

interface Props {
  title: string;
  subtitle?: ReactNode;
  /** Buttons, at the foot. */
  actions?: ReactNode;
  wide?: boolean;
  onClose: () => void;
  children?: ReactNode;
}

/** Open for as long as it is rendered. An element marked data-autofocus gets the focus. */
export function Dialog({ title, subtitle, actions, wide, onClose, children }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  const heading = useId();

  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    (element?.querySelector<HTMLElement>("[data-autofocus]") ?? element?.querySelector("input") ?? element)?.focus();
    // Closing gives the focus back to where it was.
    return () => element?.close();
  }, []);

  return (
    <dialog
      ref={dialog}
      className={wide ? "dialog wide" : "dialog"}
      tabIndex={-1}
      aria-labelledby={heading}
      onClose={({ target, currentTarget }) => target === currentTarget && !currentTarget.open && onClose()}
      onMouseDown={({ target, currentTarget }) => target === currentTarget && onClose()}
    >
      <header>
        <div>
          <h2 id={heading}>{title}</h2>
          {subtitle && <p className="muted">{subtitle}</p>}
        </div>
        <IconButton icon={X} label={t("close")} onClick={onClose} />
      </header>
      <div className="body stack">{children}</div>
      {actions && <footer>{actions}</footer>}
    </dialog>
  );
}

/** Asks before something that cannot be undone. It closes once `onConfirm` succeeds, and shows why if that fails. */
export function Confirm(props: {
  title: string;
  action: string;
  onConfirm: () => Promise<unknown>;
  onClose: () => void;
  children?: ReactNode;
}) {
  const confirm = useMutation({ mutationFn: props.onConfirm, onSuccess: () => props.onClose() });
  const actions = (
    <>
      <Button onClick={props.onClose}>{t("cancel")}</Button>
      <Button kind="danger" busy={confirm.isPending} onClick={() => confirm.mutate()} data-autofocus>
        {props.action}
      </Button>
    </>
  );
  return (
    <Dialog title={props.title} actions={actions} onClose={props.onClose}>
      <p>{props.children}</p>
      {confirm.error && <Notice tone="bad">{confirm.error.message}</Notice>}
    </Dialog>
  );
}
