import { Badge } from "../kit";
import type { Tone } from "../kit/Layout";
import { type Stats, useProfile } from "./context";
import { linkTo } from "./route";
import { t } from "./strings";

/** Whether a person who walked into a camera's view now would reach a human. */
export type AlertStatus = Stats["cameras"][string]["alerts"];

export function toneOf({ state, reasons }: AlertStatus): Tone | undefined {
  if (state === "fault") return "bad";
  if (reasons.some(({ kind }) => kind === "warning")) return "warn";
  return state === "off" ? undefined : "good";
}

export function AlertStatusBadge({ answer }: { answer: AlertStatus }) {
  return <Badge tone={toneOf(answer)}>{t(`told.${answer.state}`)}</Badge>;
}

/** With `camera`, an admin gets a link to the setting behind each reason. */
export function AlertStatusText({ answer, camera }: { answer: AlertStatus; camera?: string }) {
  const { admin } = useProfile();
  return (
    <>
      <p>{answer.summary}</p>
      {answer.reasons.map(({ message, setting }) => (
        <p key={message} className="muted">
          {message} {admin && camera && setting && <a href={linkTo(["settings", "cameras", camera], { key: setting })}>{t("told.change")}</a>}
        </p>
      ))}
    </>
  );
}
