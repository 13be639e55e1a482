import { VideoOff } from "lucide-react";
import type { Reply } from "../api/client";
import { momentOf, sizeOf } from "../format";
import { Badge, Card, type Column, Empty, Table } from "../kit";
import { useCameras } from "../shell/context";
import { linkTo } from "../shell/route";
import { t } from "./strings";
import { bitRateOf, msOf } from "./units";

type Report = Reply<"/api/system">["cameras"][number];
type Row = Report & { title: string };

const whileOnline = (text: (row: Row) => string) => (row: Row) => (row.state.online ? text(row) : "–");

const camera: Column<Row> = { title: t("cameras.camera"), cell: ({ name, title }) => <a href={linkTo("live", { camera: name })}>{title}</a> };

const columns: Column<Row>[] = [
  camera,
  { title: t("cameras.state"), cell: ({ state }) => <State state={state} /> },
  { title: t("cameras.video"), cell: whileOnline(videoOf) },
  { title: t("cameras.rate"), end: true, cell: whileOnline(({ state }) => bitRateOf(state.bits_per_second)) },
  { title: t("cameras.perDay"), end: true, cell: (row) => (row.bytes_per_day > 0 ? sizeOf(row.bytes_per_day) : "–") },
  { title: t("cameras.used"), end: true, cell: (row) => sizeOf(row.used_bytes) },
  { title: t("cameras.decoding"), end: true, cell: whileOnline((row) => msOf(row.decoding_ms)) },
  { title: t("cameras.inference"), end: true, cell: whileOnline((row) => msOf(row.inference_ms)) },
];

const errorColumns: Column<Row>[] = [
  camera,
  { title: t("cameras.when"), cell: (row) => <span className="system-whole">{whenOf(row)}</span> },
  { title: t("cameras.error"), cell: (row) => <span className="system-cause">{row.last_error}</span> },
];

export function Cameras({ cameras }: { cameras: Report[] }) {
  const known = useCameras();
  const rows = cameras.map((report) => ({ ...report, title: known.find(({ name }) => name === report.name)?.title ?? report.name }));
  const failed = rows.filter((row) => row.last_error);
  const keyOf = ({ name }: Row) => name;

  return (
    <>
      <Card title={t("cameras.title")} hint={rows.length > 0 && t("cameras.hint")}>
        <Table label={t("cameras.title")} columns={columns} rows={rows} keyOf={keyOf} empty={<Empty icon={VideoOff} title={t("cameras.none")} />} />
      </Card>
      {failed.length > 0 && (
        <Card title={t("cameras.errors")}>
          <Table label={t("cameras.errors")} columns={errorColumns} rows={failed} keyOf={keyOf} />
        </Card>
      )}
    </>
  );
}

function State({ state }: Pick<Report, "state">) {
  if (!state.enabled) return <Badge>{t("cameras.off")}</Badge>;
  if (!state.online) return <Badge tone="bad">{t("cameras.offline")}</Badge>;
  if (state.error) return <Badge tone="warn">{t("cameras.fault")}</Badge>;
  if (state.skipped_fps > 0) return <Badge tone="warn">{t("cameras.behind")}</Badge>;
  return <Badge tone="good">{t(state.asleep ? "cameras.asleep" : "cameras.online")}</Badge>;
}

function videoOf({ state: { video, camera_fps } }: Row) {
  return video ? `${video.codec.toUpperCase()} ${video.width}×${video.height}, ${Math.round(camera_fps)} fps` : "";
}

function whenOf({ state, last_error_time: time }: Row) {
  if (time === null) return t("cameras.now");
  return state.error ? t("cameras.since", { time: momentOf(time) }) : momentOf(time);
}
