import { useApiQuery } from "../api/queries";
import { Card, LinkButton, Notice } from "../kit";
import { linkTo } from "../shell/route";
import { t } from "./strings";

/** Shows nothing while the file is sound. */
export function ConfigProblems() {
  const { data } = useApiQuery("/api/config/status", { pollSeconds: 3 });
  if (!data || data.errors.length + data.warnings.length + data.need_restart.length === 0) return null;

  return (
    <Card
      title={t("problems.title")}
      hint={data.errors.length > 0 && t("problems.rejected")}
      actions={<LinkButton href={linkTo(["settings", "yaml"])}>{t("problems.edit")}</LinkButton>}
    >
      <Lines tone="bad" lines={data.errors} />
      <Lines tone="warn" lines={data.warnings} />
      {data.need_restart.length > 0 && <Notice>{t("problems.restart", { keys: data.need_restart.join(", ") })}</Notice>}
    </Card>
  );
}

function Lines({ tone, lines }: { tone: "bad" | "warn"; lines: string[] }) {
  const [first, rest] = [lines.slice(0, 3), lines.slice(3)];
  const paragraphs = (some: string[]) => some.map((line, index) => <p key={index}>{line}</p>);
  if (lines.length === 0) return null;
  return (
    <Notice tone={tone}>
      {paragraphs(first)}
      {rest.length > 0 && (
        <details>
          <summary>{t("problems.more", { count: rest.length })}</summary>
          {paragraphs(rest)}
        </details>
      )}
    </Notice>
  );
}
