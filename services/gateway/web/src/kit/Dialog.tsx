import { X } from "lucide-react";
import { type ReactNode, useId, useLayoutEffect, useRef, useState } from "react";
import { messageOf } from "../api/client";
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
  const [busy, setBusy] = useState(false);
  const [refusal, setRefusal] = useState("");

  function confirm() {
    setBusy(true);
    props.onConfirm().then(props.onClose, (error: unknown) => {
      setRefusal(messageOf(error));
      setBusy(false);
    });
  }

  const actions = (
    <>
      <Button onClick={props.onClose}>{t("cancel")}</Button>
      <Button kind="danger" busy={busy} onClick={confirm} data-autofocus>
        {props.action}
      </Button>
    </>
  );
  return (
    <Dialog title={props.title} actions={actions} onClose={props.onClose}>
      <p>{props.children}</p>
      {refusal && <Notice tone="bad">{refusal}</Notice>}
    </Dialog>
  );
}
