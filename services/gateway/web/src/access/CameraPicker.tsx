import { Switch } from "../kit";
import { useCameras } from "../shell/context";
import { t } from "./strings";

interface Props {
  /** Null for all. */
  chosen: string[] | null;
  /** The only ones that can be chosen. */
  among?: string[] | null;
  onChange: (chosen: string[] | null) => void;
}

export function CameraPicker({ chosen, among, onChange }: Props) {
  const cameras = useCameras().filter(({ name }) => among?.includes(name) ?? true);
  const toggle = (name: string, on: boolean) => onChange(on ? [...(chosen ?? []), name] : (chosen ?? []).filter((other) => other !== name));

  return (
    <fieldset className="access-cameras">
      <legend>{t("rights.cameras")}</legend>
      <Switch label={t(among ? "rights.ofRole" : "rights.everyToCome")} checked={!chosen} onChange={(all) => onChange(all ? null : [])} />
      {chosen && (
        <div>
          {cameras.map(({ name, title }) => (
            <label key={name}>
              <input type="checkbox" checked={chosen.includes(name)} onChange={({ target }) => toggle(name, target.checked)} />
              {title}
            </label>
          ))}
        </div>
      )}
    </fieldset>
  );
}

/** Names a list of cameras as the other pages do. Null is all of them. */
export function useCameraTitles(): (names: string[] | null | undefined) => string {
  const cameras = useCameras();
  const titleOf = (name: string) => cameras.find((camera) => camera.name === name)?.title ?? name;
  return (names) => (names ? names.map(titleOf).join(", ") || t("rights.none") : t("rights.every"));
}
