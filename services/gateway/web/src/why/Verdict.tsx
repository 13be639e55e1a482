import { percentOf, titleOf } from "../format";
import { Badge } from "../kit";
import type strings from "../locales/en/why.json";
import { useProfile } from "../shell/context";
import { linkTo } from "../shell/route";
import { isAlert, type DetectedObject } from "./analysis";
import { t } from "./strings";

type Name = keyof (typeof strings)["verdict"];

export function VerdictBadge({ seen }: { seen: DetectedObject }) {
  return <Badge tone={isAlert(seen) ? "warn" : "accent"}>{t(`verdict.${seen.verdict as Name}.name`)}</Badge>;
}

/** One object, the rule that held it back, and the way to that rule. */
export function Verdict({ seen, number, camera }: { seen: DetectedObject; number: number; camera: string }) {
  const { admin } = useProfile();
  const values = { measured: amountOf(seen, seen.measured), limit: amountOf(seen, seen.limit), zones: seen.zones.map(titleOf).join(", ") };
  return (
    <li>
      <div className="row">
        <strong>
          {number}. {titleOf(seen.label)}
        </strong>
        <span className="muted spring">{seen.score > 0 && percentOf(seen.score)}</span>
        <VerdictBadge seen={seen} />
      </div>
      <p className="muted">{t(`verdict.${seen.verdict as Name}.why`, values)}</p>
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

function amountOf({ verdict, limit }: DetectedObject, value: number | null): string {
  if (value === null) return "";
  if (verdict === "low_score" || verdict === "below_threshold") return percentOf(value);
  if (verdict !== "too_small" && verdict !== "too_large") return value.toLocaleString(undefined, { maximumFractionDigits: 2 });
  return (limit ?? 0) < 1
    ? value.toLocaleString(undefined, { style: "percent", maximumSignificantDigits: 2 })
    : `${Math.round(value).toLocaleString()} px`;
}
