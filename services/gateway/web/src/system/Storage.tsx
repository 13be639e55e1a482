import type { Reply } from "../api/client";
import { momentOf, sizeOf } from "../format";
import { Card } from "../kit";
import { t } from "./strings";
import { secondsPerDay, spanOf } from "./units";

type Volume = Reply<"/api/system">["volumes"][number];

export function Storage({ volumes }: { volumes: Volume[] }) {
  if (volumes.length === 0) return <Card title={t("storage.title")} hint={t("storage.none")} />;
  return volumes.map((volume) => (
    <VolumeCard key={volume.id} volume={volume} title={volumes.length > 1 ? t("storage.volume", { id: volume.id }) : t("storage.title")} />
  ));
}

function VolumeCard({ volume, title }: { volume: Volume; title: string }) {
  const [used, limit] = [sizeOf(volume.used_bytes), sizeOf(volume.limit_bytes)];
  const share = volume.limit_bytes > 0 ? Math.min(1, volume.used_bytes / volume.limit_bytes) : 1;
  // Room is made a little ahead of need, so a full disk hovers just under its limit.
  const full = share > 0.99;
  const daysOf = (days: number | null) => (days === null ? "–" : spanOf(days * secondsPerDay));

  return (
    <Card title={title} hint={t("storage.disk", { free: sizeOf(volume.free_bytes), size: sizeOf(volume.disk_bytes) })}>
      <div className="system-meter" role="img" aria-label={t("storage.meter", { used, limit })}>
        <div style={{ width: `${100 * share}%` }} />
      </div>
      <dl className="system-figures">
        <Figure title={t("storage.used")} value={used} note={t("storage.of", { limit })} />
        <Figure title={t("storage.perDay")} value={volume.bytes_per_day > 0 ? sizeOf(volume.bytes_per_day) : "–"} />
        <Figure
          title={t("storage.left")}
          value={full ? t("storage.full") : daysOf(volume.days_left)}
          note={t(full ? "storage.fullHint" : "storage.leftHint")}
        />
        <Figure title={t("storage.held")} value={daysOf(volume.days_held)} note={volume.oldest === null ? "" : t("storage.oldest", { time: momentOf(volume.oldest) })} />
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
