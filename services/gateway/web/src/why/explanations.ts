import type { CameraConfig } from "../api/config";
import { titleOf } from "../format";
import type strings from "../locales/en/why.json";
import type { DetectedObject, Outcome } from "./analysis";
import { t } from "./strings";

export function explainVerdict(seen: DetectedObject): { name: string; why: string } {
  const key = `verdict.${seen.verdict as keyof (typeof strings)["verdict"]}` as const;
  const [nearest, limit] = [amountOf(seen, seen.measured), amountOf(seen, seen.limit)];
  // A near miss must not read "it scored 50%, and needs 50%".
  const awayFromLimit = (seen.measured ?? 0) < (seen.limit ?? 0) ? "floor" : "ceil";
  const measured = nearest === limit ? amountOf(seen, seen.measured, awayFromLimit) : nearest;
  return { name: t(`${key}.name`), why: t(`${key}.why`, { measured, limit, zones: seen.zones.map(titleOf).join(", ") }) };
}

/** Why a second has no object. `gap` is the reason that it has no video, if it has none. */
export function explainNothingSeen(outcome: Outcome, camera: Pick<CameraConfig, "objects" | "motion">, gap?: string): string {
  if (outcome === "unwatched") return gap ? t("second.gap", { reason: gap }) : t("second.unwatched");
  if (outcome === "motion") return t("second.motion", { labels: camera.objects.track.join(", ") });
  return t(camera.motion.mask.length > 0 ? "second.quietMasked" : "second.quiet");
}

function amountOf({ verdict, limit }: DetectedObject, value: number | null, roundingMode?: "floor" | "ceil"): string {
  if (value === null) return "";
  const text = (options: Intl.NumberFormatOptions) => value.toLocaleString(undefined, { ...options, roundingMode });
  if (verdict === "low_score" || verdict === "below_threshold") return text({ style: "percent" });
  if (verdict !== "too_small" && verdict !== "too_large") return text({ maximumFractionDigits: 2 });
  return (limit ?? 0) < 1 ? text({ style: "percent", maximumSignificantDigits: 2 }) : `${text({ maximumFractionDigits: 0 })} px`;
}
