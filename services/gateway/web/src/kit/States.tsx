import { CircleCheck, Info, LoaderCircle, type LucideIcon, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { messageOf } from "../api/client";
import type { Fetched } from "../api/queries";
import { Button } from "./Button";
import type { Tone } from "./Layout";
import { t } from "./strings";

export function Empty({
  icon: Icon,
  title,
  action,
  children,
}: {
  icon?: LucideIcon;
  title: string;
  action?: ReactNode;
  children?: ReactNode;
}) {
  return (
    <div className="empty">
      {Icon && <Icon />}
      <strong>{title}</strong>
      {children && <p>{children}</p>}
      {action}
    </div>
  );
}

export function Loading() {
  return (
    <div className="empty loading" role="progressbar" aria-label={t("loading")}>
      <LoaderCircle className="spin" />
    </div>
  );
}

export function ErrorState({ error, onRetry }: { error: unknown; onRetry?: () => void }) {
  return (
    <Empty icon={TriangleAlert} title={t("failed")} action={onRetry && <Button onClick={onRetry}>{t("retry")}</Button>}>
      {messageOf(error)}
    </Empty>
  );
}

/** Shows that an answer is on its way, or why it failed, and then the answer. */
export function Loaded<T>({ from, children }: { from: Fetched<T>; children: (data: T) => ReactNode }) {
  if (from.data !== undefined) return children(from.data);
  return from.error ? <ErrorState error={from.error} onRetry={() => from.refetch()} /> : <Loading />;
}

export function Notice({ tone = "accent", children }: { tone?: Tone; children: ReactNode }) {
  const Icon = { accent: Info, good: CircleCheck, warn: TriangleAlert, bad: TriangleAlert }[tone];
  return (
    <div className="notice" data-tone={tone} role={tone === "bad" ? "alert" : undefined}>
      <Icon />
      <div>{children}</div>
    </div>
  );
}
