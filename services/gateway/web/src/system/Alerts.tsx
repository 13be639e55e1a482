import { Fragment } from "react";
import type { Reply } from "../api/client";
import { Card, LinkButton } from "../kit";
import { AlertStatusBadge, AlertStatusText } from "../shell/AlertStatus";
import { useNames } from "../shell/names";
import { linkTo } from "../shell/route";
import { t } from "./strings";

type Report = Reply<"/api/system">["cameras"][number];

const order = ["fault", "off", "mqtt", "yes"];

/** Cameras with the same answer share a line, and faults come first. */
export function Alerts({ cameras }: { cameras: Report[] }) {
  const names = useNames();
  const groups = new Map<string, { answer: Report["state"]["alerts"]; members: string[] }>();
  for (const { name, state } of cameras) {
    const key = JSON.stringify(state.alerts);
    groups.set(key, { answer: state.alerts, members: [...(groups.get(key)?.members ?? []), name] });
  }
  const lines = [...groups.values()].sort((a, b) => order.indexOf(a.answer.state) - order.indexOf(b.answer.state));
  if (lines.length === 0) return null;

  return (
    <Card
      title={t("alerts.title")}
      hint={t("alerts.hint")}
      actions={<LinkButton href={linkTo(["access", "notifications"])}>{t("alerts.notifications")}</LinkButton>}
    >
      <ul className="system-services">
        {lines.map(({ answer, members }) => (
          <li key={members[0]}>
            <span>
              {members.map((camera, index) => (
                <Fragment key={camera}>
                  {index > 0 && ", "}
                  <a href={linkTo("why", { camera })}>{names.camera(camera)}</a>
                </Fragment>
              ))}
            </span>
            <AlertStatusBadge answer={answer} />
            <AlertStatusText answer={answer} camera={members.length === 1 ? members[0] : undefined} />
          </li>
        ))}
      </ul>
    </Card>
  );
}
