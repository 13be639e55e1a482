import { Copy, Download } from "lucide-react";
import { attempt, Button, Dialog, LinkButton, Notice } from "../kit";
import "./diff.css";
import type { ConfigFile, EditResult } from "./file";
import { t } from "./strings";

const tones: Partial<Record<string, string>> = { "+": "good", "-": "bad", "@": "muted" };

export function DiffDialog({ file, outcome, onClose }: { file: ConfigFile; outcome: EditResult; onClose: () => void }) {
  const diff = outcome.diff ?? "";
  const actions = diff && (
    <>
      {/* Browsers give no clipboard to a page that came by plain HTTP. */}
      {isSecureContext && (
        <Button icon={Copy} onClick={() => void attempt(() => navigator.clipboard.writeText(diff), t("save.copied"))}>
          {t("save.copy")}
        </Button>
      )}
      <LinkButton
        icon={Download}
        download={`${file.name}.diff`}
        href={`data:text/x-diff;charset=utf-8,${encodeURIComponent(diff)}`}
      >
        {t("save.download")}
      </LinkButton>
    </>
  );
  const hint = file.read_only && file.read_only !== "built" ? t("save.applyHint") : undefined;
  return (
    <Dialog wide title={t("save.diff", { name: file.name })} subtitle={hint} actions={actions} onClose={onClose}>
      {outcome.diff_hides_secrets && file.read_only && <Notice tone="warn">{t("save.starred")}</Notice>}
      {diff ? (
        <pre className="settings-diff">
          {diff.split(/(?<=\n)/).map((line, index) => (
            <span key={index} className={index < 2 ? "muted" : tones[line.charAt(0)]}>
              {line}
            </span>
          ))}
        </pre>
      ) : (
        <p>{t("save.noDiff")}</p>
      )}
    </Dialog>
  );
}
