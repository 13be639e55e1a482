import { percentOf, titleOf } from "../format";
import { Badge } from "../kit";
import { useProfile } from "../shell/context";
import { linkTo } from "../shell/route";
import { isAlert, type DetectedObject } from "./analysis";
import { explainVerdict } from "./explanations";
import { t } from "./strings";

export function VerdictBadge({ seen }: { seen: DetectedObject }) {
  return <Badge tone={isAlert(seen) ? "warn" : "accent"}>{explainVerdict(seen).name}</Badge>;
}

/** One object, the rule that held it back, and the way to that rule. */
export function Verdict({ seen, number, camera }: { seen: DetectedObject; number: number; camera: string }) {
  const { admin } = useProfile();
  return (
    <li>
      <div className="row">
        <strong>
          {number}. {titleOf(seen.label)}
        </strong>
        <span className="muted spring">{seen.score > 0 && percentOf(seen.score)}</span>
        <VerdictBadge seen={seen} />
      </div>
      <p className="muted">{explainVerdict(seen).why}</p>
      <p className="row">
        {admin && seen.setting && (
          <a href={linkTo(["settings", "cameras", camera], { key: seen.setting })} title={seen.setting}>
            {t("change")}
          </a>
        )}
        {seen.event_id && <a href={linkTo("review", { event: seen.event_id })}>{t("openEvent")}</a>}
      </p>
    </li>
  );
}
