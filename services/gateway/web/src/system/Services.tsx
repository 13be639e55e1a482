import type { Reply } from "../api/client";
import { titleOf } from "../format";
import { Badge, Card, type Column, Notice, Table } from "../kit";
import { t } from "./strings";
import { msOf } from "./units";

type Report = Reply<"/api/system">;
type Device = Report["detectors"][number];

const columns: Column<Device>[] = [
  { title: t("detectors.name"), cell: ({ name, kind }) => (name === kind ? name : `${name} (${kind})`) },
  { title: t("cameras.state"), cell: ({ up }) => <Health ok={up} /> },
  { title: t("detectors.time"), end: true, cell: (device) => (device.inferences > 0 ? msOf(device.inference_ms) : "–") },
  { title: t("detectors.count"), end: true, cell: ({ inferences }) => inferences.toLocaleString() },
  { title: t("detectors.failures"), end: true, cell: ({ failures }) => failures.toLocaleString() },
];

export function Detectors({ devices, model }: { devices: Device[]; model: string | null }) {
  const empty = <p className="muted">{t("detectors.none")}</p>;
  return (
    <Card title={t("detectors.title")} hint={model}>
      <Table label={t("detectors.title")} columns={columns} rows={devices} keyOf={(device) => `${devices.indexOf(device)}`} empty={empty} />
      {devices.map(({ name, error }) => error && <Notice key={name} tone="warn">{`${name}: ${error}`}</Notice>)}
    </Card>
  );
}

export function Services({ services }: Pick<Report, "services">) {
  return (
    <Card title={t("services.title")}>
      <ul className="system-services">
        {Object.entries(services).map(([name, { ok, error }]) => (
          <li key={name}>
            {titleOf(name)}
            <Health ok={ok} />
            {error && <p className="muted">{error}</p>}
          </li>
        ))}
      </ul>
    </Card>
  );
}

function Health({ ok }: { ok: boolean }) {
  return <Badge tone={ok ? "good" : "bad"}>{t(ok ? "services.up" : "services.down")}</Badge>;
}
