import { useMutation } from "@tanstack/react-query";
import { Download, Film, Pencil, Play, Trash2 } from "lucide-react";
import { useState } from "react";
import { api, path, type Reply } from "../api/client";
import { useApiQuery } from "../api/queries";
import { lengthOf, momentOf, sizeOf } from "../format";
import {
  Badge,
  Button,
  Card,
  type Column,
  Confirm,
  Dialog,
  Empty,
  Field,
  IconButton,
  LinkButton,
  Loaded,
  Table,
  toastError,
} from "../kit";
import { useProfile } from "../shell/context";
import { useNames } from "../shell/names";
import { linkTo, setQuery, useRoute } from "../shell/route";
import { t as videoText } from "../video/strings";
import { t } from "./strings";

type Export = Reply<"/api/exports">[number];

const fileOf = ({ id }: Export) => path`exports/${id}.mp4`;

export function Exports() {
  const { admin } = useProfile();
  const names = useNames();
  const { query } = useRoute();
  const exports = useApiQuery("/api/exports", { pollSeconds: 2 });
  const [renamed, setRenamed] = useState<Export>();
  const [toDelete, setToDelete] = useState<Export>();
  const played = exports.data?.find(({ id }) => id === query.play);

  const buttons = (row: Export) => (
    <div className="row">
      {!row.in_progress && !row.error && (
        <>
          <IconButton icon={Play} label={t("play")} onClick={() => setQuery({ play: row.id })} />
          <LinkButton
            kind="quiet"
            className="square"
            icon={Download}
            aria-label={t("export.download")}
            href={fileOf(row)}
            download
          />
        </>
      )}
      {admin && <IconButton icon={Pencil} label={t("exports.rename")} onClick={() => setRenamed(row)} />}
      {admin && <IconButton icon={Trash2} label={t("exports.delete")} onClick={() => setToDelete(row)} />}
    </div>
  );
  const columns: Column<Export>[] = [
    { title: t("export.name"), cell: (row) => <strong className="history-name">{row.name}</strong> },
    { title: t("camera"), cell: (row) => names.camera(row.camera) },
    {
      title: t("exports.footage"),
      cell: (row) => <a href={linkTo("history", { camera: row.camera, time: row.date })}>{momentOf(row.date)}</a>,
    },
    { title: t("exports.length"), cell: (row) => lengthOf(row.end_time - row.date) },
    {
      title: t("exports.size"),
      cell: (row) =>
        row.error ? (
          <span className="bad">{row.error}</span>
        ) : row.in_progress ? (
          <Badge tone="accent">{t("exports.saving")}</Badge>
        ) : (
          sizeOf(row.size_bytes)
        ),
    },
    { title: t("exports.actions"), untitled: true, end: true, cell: buttons },
  ];

  return (
    <>
      <Loaded from={exports}>
        {(rows) =>
          rows.length === 0 ? (
            <Empty icon={Film} title={t("exports.none")}>
              {admin && t("exports.noneHint")}
            </Empty>
          ) : (
            <Card>
              <Table label={t("exports.title")} columns={columns} rows={rows} keyOf={(row) => row.id} />
            </Card>
          )
        }
      </Loaded>
      {played && <Player key={played.id} file={played} />}
      {renamed && <Rename file={renamed} onClose={() => setRenamed(undefined)} />}
      {toDelete && (
        <Confirm
          title={t("exports.confirm")}
          action={t("exports.delete")}
          onConfirm={() => api.delete("/api/export/{id}", { path: { id: toDelete.id } })}
          onClose={() => setToDelete(undefined)}
        >
          {t("exports.confirmBody", { name: toDelete.name })}
        </Confirm>
      )}
    </>
  );
}

function Player({ file }: { file: Export }) {
  const [failed, setFailed] = useState(false);
  return (
    <Dialog wide title={file.name} subtitle={momentOf(file.date)} onClose={() => setQuery({ play: undefined })}>
      <div className="clip dark">
        {failed ? (
          <p role="status">{videoText("notPlayable")}</p>
        ) : (
          <video
            src={fileOf(file)}
            controls
            autoPlay
            muted
            playsInline
            data-autofocus
            onError={() => setFailed(true)}
            onLoadedData={({ currentTarget }) => setFailed(currentTarget.videoWidth === 0)}
          />
        )}
      </div>
    </Dialog>
  );
}

function Rename({ file, onClose }: { file: Export; onClose: () => void }) {
  const [name, setName] = useState(file.name);
  const rename = useMutation({
    mutationFn: () => api.patch("/api/export/{id}/rename", { path: { id: file.id }, body: { name: name.trim() } }),
    onSuccess: () => onClose(),
    onError: toastError,
  });

  return (
    <Dialog title={t("exports.rename")} onClose={onClose}>
      <form className="stack" action={() => rename.mutate()}>
        <Field label={t("export.name")}>
          <input value={name} required maxLength={256} onChange={({ target }) => setName(target.value)} />
        </Field>
        <Button kind="primary" type="submit">
          {t("exports.rename")}
        </Button>
      </form>
    </Dialog>
  );
}
