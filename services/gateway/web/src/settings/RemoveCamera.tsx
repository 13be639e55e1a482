import { Trash2 } from "lucide-react";
import { useState } from "react";
import { titleOf } from "../format";
import { attempt, Button, Confirm, toast } from "../kit";
import { goTo } from "../shell/route";
import { DiffDialog } from "./DiffDialog";
import { useDraft } from "./draft";
import { type ConfigFile, type EditResult, send } from "./file";
import { t } from "./strings";
import { updateUnsaved } from "./unsaved";
import { type Change, isSection, listOf, type Path, type Value, valueAt } from "./values";

export function RemoveCamera({ file, camera }: { file: ConfigFile; camera: string }) {
  const [asking, setAsking] = useState(false);
  const [diff, setDiff] = useState<EditResult>();
  const name = titleOf(camera);
  const changes = [...mentionsOf(camera, useDraft().saved, []), { path: ["cameras", camera], value: null }];

  async function remove() {
    await send(changes, { save: true, revision: file.revision });
    updateUnsaved((old) => ({ changes: old.changes.filter(({ path }) => path[0] !== "cameras" || path[1] !== camera) }));
    toast(t("cameras.removed", { name }));
    goTo("settings");
  }

  async function showDiff() {
    const outcome = await send(changes);
    if (!outcome.success) throw new Error(outcome.message);
    setDiff(outcome);
  }

  return (
    <div>
      <Button icon={Trash2} onClick={() => (file.read_only ? void attempt(showDiff) : setAsking(true))}>
        {t("cameras.remove")}
      </Button>
      {asking && (
        <Confirm
          title={t("cameras.removeTitle", { name })}
          action={t("form.remove")}
          onConfirm={remove}
          onClose={() => setAsking(false)}
        >
          {t("cameras.removeHint")}
        </Confirm>
      )}
      {diff && <DiffDialog file={file} outcome={diff} onClose={() => setDiff(undefined)} />}
    </div>
  );
}

/** Takes it out of groups and rules. Where it is the only one it stays, since an empty list would mean every camera. */
export function mentionsOf(camera: string, root: Value, path: Path): Change[] {
  const section = valueAt(root, path);
  return Object.entries(isSection(section) ? section : {}).flatMap(([key, value]) => {
    if (key !== "cameras") return mentionsOf(camera, root, [...path, key]);
    const others = listOf(value).filter((each) => each !== camera);
    return Array.isArray(value) && others.length > 0 && others.length < value.length
      ? { path: [...path, key], value: others }
      : [];
  });
}
