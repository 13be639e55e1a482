import { Switch } from "../../kit";
import { useSetting } from "../draft";
import { Fields } from "../form/Sections";
import type { Setting } from "../schema";
import { t } from "../strings";
import { listOf } from "../values";
import { alertZonesPath } from "./shapes";

export function ZoneForm({ camera, name }: { camera: Setting; name: string }) {
  const required = useSetting(alertZonesPath.reduce((setting, key) => setting.child(key), camera));
  const others = listOf(required.value).filter((zone) => zone !== name);
  return (
    <>
      <div>
        <Switch
          label={t("areas.alertHere")}
          checked={listOf(required.value).includes(name)}
          onChange={(on) => required.set(on ? [...others, name] : others.length > 0 || required.global ? others : null)}
        />
        {others.length > 0 && <p className="muted">{t("areas.alertHint")}</p>}
      </div>
      <Fields settings={camera.child("zones").entry(name).children} />
    </>
  );
}
