import { Notice } from "../kit";
import { linkTo } from "../shell/route";
import { type ConfigFile, errorsIn } from "./file";
import { t } from "./strings";

/** Says what keeps the file from being saved, or from being edited by forms. */
export function FileNotice({ file, inEditor }: { file: ConfigFile; inEditor?: boolean }) {
  const { name } = file;
  const syntax = file.syntax as "native" | "watsor" | "doods" | "broken";
  const readOnly = file.read_only as "file" | "flag" | "config_map" | "built" | null;
  const trouble = syntax !== "native" ? syntax : errorsIn(file.problems).length > 0 ? "faulty" : undefined;
  return (
    <>
      {readOnly && <Notice>{t(`readOnly.${readOnly}`, { name })}</Notice>}
      {trouble && (
        <Notice tone="warn">
          <p>
            {t(`syntax.${trouble}`, { name })} {!inEditor && <a href={linkTo(["settings", "yaml"])}>{t("syntax.open")}</a>}
          </p>
        </Notice>
      )}
    </>
  );
}
