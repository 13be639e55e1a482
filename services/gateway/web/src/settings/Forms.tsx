import { VideoOff } from "lucide-react";
import { useMemo } from "react";
import { Empty, LinkButton, toast } from "../kit";
import { linkTo } from "../shell/route";
import { CameraList } from "./CameraList";
import { DraftContext } from "./draft";
import { type ConfigFile, useProblems } from "./file";
import { RemoveCamera } from "./RemoveCamera";
import { SaveBar } from "./SaveBar";
import { type Schema, Setting } from "./schema";
import { SettingsPages } from "./SettingsPages";
import { t } from "./strings";
import { updateUnsaved, useUnsaved } from "./unsaved";
import { applied, namesIn, type Path, type Value, valueAt, withChange } from "./values";

interface Props {
  file: ConfigFile;
  schema: Schema;
  /** The parts of the URL after "settings". */
  place: string[];
}

/** The forms, which share one list of unsaved changes. */
export function Forms({ file, schema, place }: Props) {
  const { changes, saved: justSaved } = useUnsaved();
  const loaded = (file.values ?? {}) as Value;
  // Until the file has been read again, what was just saved stays on show.
  const saved = justSaved?.revision === file.revision ? applied(loaded, justSaved.changes) : loaded;
  const problems = useProblems(file, changes.length > 0 ? changes : undefined);
  const root = useMemo(() => Setting.root(schema), [schema]);
  const set = (path: Path, value: Value) =>
    updateUnsaved((old) => ({ changes: withChange(old.changes, { path, value }, saved) }));

  function onSaved() {
    updateUnsaved((old) => ({
      changes: old.changes.filter((change) => !changes.includes(change)),
      saved: { changes, revision: file.revision },
    }));
  }

  function body() {
    const [first, camera, page] = place;
    if (first !== "cameras") return <SettingsPages level={root} page={first} />;
    if (camera === undefined) return <CameraList cameras={root.child("cameras")} />;
    if (!namesIn(valueAt(saved, ["cameras"])).includes(camera)) {
      const back = <LinkButton href={linkTo("settings")}>{t("cameras.all")}</LinkButton>;
      return <Empty icon={VideoOff} title={t("cameras.unknown")} action={back} />;
    }
    return (
      <SettingsPages key={camera} level={root.child("cameras").entry(camera)} page={page}>
        <RemoveCamera file={file} camera={camera} />
      </SettingsPages>
    );
  }

  return (
    <DraftContext value={{ values: applied(saved, changes), saved, problems, set }}>
      {body()}
      {changes.length > 0 && (
        <SaveBar
          file={file}
          edit={changes}
          revision={file.revision}
          summary={t("save.unsaved", { count: changes.length })}
          problems={problems}
          onSaved={onSaved}
          onConflict={() => toast(t("save.overtaken"), "warn")}
          onDiscard={() => updateUnsaved(() => ({ changes: [] }))}
        />
      )}
    </DraftContext>
  );
}
