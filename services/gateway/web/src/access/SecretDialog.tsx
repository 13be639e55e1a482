import { Copy } from "lucide-react";
import { useRef } from "react";
import { Button, Dialog, Field, Notice, toast } from "../kit";
import { t } from "./strings";

/** Shows a new token or key, this once. */
export function SecretDialog({ title, label, secret, onClose }: { title: string; label: string; secret: string; onClose: () => void }) {
  const box = useRef<HTMLTextAreaElement>(null);

  async function copy() {
    box.current?.select();
    try {
      await navigator.clipboard.writeText(secret);
      toast(t("secret.copied"));
    } catch {
      // Over plain HTTP, a page has no clipboard.
      toast(t("secret.byHand"), "accent");
    }
  }

  const actions = (
    <>
      <Button icon={Copy} onClick={() => void copy()} data-autofocus>
        {t("secret.copy")}
      </Button>
      <Button kind="primary" onClick={onClose}>
        {t("secret.done")}
      </Button>
    </>
  );
  return (
    <Dialog title={title} actions={actions} onClose={onClose}>
      <Field label={label}>
        <textarea ref={box} className="access-secret" readOnly rows={2} value={secret} onFocus={({ target }) => target.select()} />
      </Field>
      <Notice tone="warn">{t("secret.once")}</Notice>
    </Dialog>
  );
}
