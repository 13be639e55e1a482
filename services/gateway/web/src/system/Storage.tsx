import type { Reply } from "../api/client";
import { momentOf, sizeOf } from "../format";
import { Card } from "../kit";
import { t } from "./storageStrings";
import { secondsPerDay, spanOf } from "./units";

type Volume = Reply<"/api/system">["volumes"][number];

export function Storage({ volumes }: { volumes: Volume[] }) {
  if (volumes.length === 0) return <Card title={t("title")} hint={t("none")} />;
  return volumes.map((volume) => (
    <VolumeCard key={volume.id} volume={volume} title={volumes.length > 1 ? t("volume", { id: volume.id }) : t("title")} />
  ));
}

function VolumeCard({ volume, title }: { volume: Volume; title: string }) {
  const [used, limit] = [sizeOf(volume.used_bytes), sizeOf(volume.limit_bytes)];
  const share = volume.limit_bytes > 0 ? Math.min(1, volume.used_bytes / volume.limit_bytes) : 1;
  // Room is made a little ahead of need, so a full disk hovers just under its limit.
  const full = share > 0.99;
  const daysOf = (days: number | null) => (days === null ? "–" : spanOf(days * secondsPerDay));
  const [left, hint] = full
    ? [t("full"), t("fullHint")]
    : volume.settled_bytes !== null
      ? [t("never"), t("neverHint", { size: sizeOf(volume.settled_bytes) })]
      : [daysOf(volume.days_left), t("leftHint")];

  return (
    <Card title={title} hint={t("disk", { free: sizeOf(volume.free_bytes), size: sizeOf(volume.disk_bytes) })}>
      <div className="system-meter" role="img" aria-label={t("meter", { used, limit })}>
        <div style={{ width: `${100 * share}%` }} />
      </div>
      <dl className="system-figures">
        <Figure title={t("used")} value={used} note={t("of", { limit })} />
        <Figure title={t("perDay")} value={volume.bytes_per_day > 0 ? sizeOf(volume.bytes_per_day) : "–"} />
        <Figure title={t("left")} value={left} note={volume.early_guess && !full ? t("early", { hint }) : hint} />
        <Figure title={t("held")} value={daysOf(volume.days_held)} note={volume.oldest === null ? "" : t("oldest", { time: momentOf(volume.oldest) })} />
      </dl>
    </Card>
  );
}

function Figure({ title, value, note }: { title: string; value: string; note?: string }) {
  return (
    <div>
      <dt className="muted">{title}</dt>
      <dd>
        <strong>{value}</strong>
        <span className="muted">{note}</span>
      </dd>
    </div>
  );
}
