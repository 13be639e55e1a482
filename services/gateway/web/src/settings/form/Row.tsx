import { useId } from "react";
import { Badge } from "../../kit";
import { useRoute } from "../../shell/route";
import { useSetting } from "../draft";
import { errorsIn, type Problem } from "../file";
import type { Setting } from "../schema";
import { t } from "../strings";
import { isOn, isSection, listOf, namesIn, textOf, type Value } from "../values";
import { Control } from "./Control";

/** One value: what it means, its control, and where it comes from. */
export function Row({ setting, label = setting.label }: { setting: Setting; label?: string }) {
  const { own, global, inherited, problems, set } = useSetting(setting);
  const id = useId();
  const { schema } = setting;
  const value = describe(setting, inherited);
  const isSought = useRoute().query.key === setting.path.slice(setting.camera ? 2 : 0).join(".");
  return (
    <div
      ref={isSought ? reveal : undefined}
      className="settings-row"
      data-key={setting.key}
      data-sought={isSought ? "" : undefined}
    >
      <div>
        <label id={`${id}label`} htmlFor={id}>
          {label}
        </label>{" "}
        {schema["x-needs-restart"] && <Badge tone="warn">{t("form.restart")}</Badge>}
        <p id={`${id}hint`} className="muted">
          {schema.description} {/:\/\/hidden-/.test(textOf(own)) && t("form.hiddenLogin")}
        </p>
      </div>
      <div className="control">
        <Control
          setting={setting}
          aria={{
            id,
            "aria-labelledby": `${id}label`,
            "aria-describedby": `${id}hint`,
            "aria-invalid": errorsIn(problems).length > 0 || undefined,
          }}
        />
        <div className="origin">
          {own === undefined ? (
            global !== undefined && <Badge>{t("form.inherited")}</Badge>
          ) : (
            <>
              {value && (
                <span className="muted">{t(global === undefined ? "form.fromDefault" : "form.fromGlobal", { value })}</span>
              )}
              <button type="button" title={t("form.resetField", { name: label })} onClick={() => set(null)}>
                {t(global === undefined ? "form.reset" : "form.resetToInherited")}
              </button>
            </>
          )}
        </div>
      </div>
      <Problems problems={problems} />
    </div>
  );
}

export function Problems({ problems }: { problems: Problem[] }) {
  return problems.map(({ severity, message }, index) => (
    <p key={index} className={`settings-problem ${severity === "error" ? "bad" : "warn"}`}>
      {message}
    </p>
  ));
}

function reveal(row: HTMLElement | null) {
  row?.scrollIntoView({ block: "center" });
}

function describe({ schema }: Setting, value: Value | undefined): string {
  if (value === undefined || schema.writeOnly) return "";
  if (schema.type === "boolean") return t(isOn(value) ? "form.on" : "form.off");
  return isSection(value) ? namesIn(value).join(", ") : listOf(value).map(textOf).join(", ");
}
