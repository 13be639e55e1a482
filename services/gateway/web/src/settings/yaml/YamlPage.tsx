import { useEffect, useEffectEvent, useRef, useState } from "react";
import { Notice } from "../../kit";
import { type ConfigFile, useProblems } from "../file";
import { SaveBar } from "../SaveBar";
import { t } from "../strings";
import { updateUnsaved, useUnsaved } from "../unsaved";
import { Editor } from "./editor";

export default function YamlPage({ file: loaded }: { file: ConfigFile }) {
  const host = useRef<HTMLDivElement>(null);
  const editor = useRef<Editor>(undefined);
  const { yaml } = useUnsaved();
  // Until the file has been read again, what was just saved stands for it.
  const [justSaved, setJustSaved] = useState<{ over: string; text: string; revision: string }>();
  const file = justSaved?.over === loaded.revision ? { ...loaded, text: justSaved.text, revision: justSaved.revision } : loaded;
  const text = yaml?.text ?? file.text;
  const problems = useProblems(file, yaml?.text);

  const onType = useEffectEvent((typed: string) =>
    updateUnsaved((old) => ({
      yaml: typed === file.text ? undefined : { text: typed, revision: old.yaml?.revision ?? file.revision },
    })),
  );

  useEffect(() => {
    if (!host.current) return;
    const made = (editor.current = new Editor(host.current, t("yaml.editor"), (typed) => onType(typed)));
    return () => made.destroy();
  }, []);
  useEffect(() => editor.current?.show(text), [text]);
  useEffect(() => editor.current?.mark(problems.filter((problem) => problem.file === file.name)), [problems, file.name]);

  return (
    <>
      {yaml && yaml.revision !== file.revision && !file.read_only && <Notice tone="warn">{t("yaml.overtaken")}</Notice>}
      <div ref={host} className="settings-editor" />
      {problems.length > 0 ? (
        <ul className="settings-problems" aria-label={t("yaml.problems")}>
          {problems
            .toSorted((a, b) => a.severity.localeCompare(b.severity))
            .map(({ severity, file: where, line, key, message }, index) => (
              <li key={index}>
                <button type="button" onClick={() => editor.current?.goTo(line)}>
                  <strong className={severity === "error" ? "bad" : "warn"}>
                    {where === file.name && line > 0 ? t("yaml.line", { line }) : where}
                  </strong>{" "}
                  {key && <code>{key}</code>} {message}
                </button>
              </li>
            ))}
        </ul>
      ) : (
        <p className="muted">{t("yaml.hint")}</p>
      )}
      {yaml && (
        <SaveBar
          file={file}
          edit={yaml.text}
          revision={yaml.revision}
          summary={t("save.edited")}
          onDiscard={() => updateUnsaved(() => ({ yaml: undefined }))}
          onSaved={({ revision }) => {
            setJustSaved({ over: loaded.revision, text: yaml.text, revision });
            // What was typed while it saved goes on from the new revision.
            updateUnsaved((old) => ({ yaml: old.yaml && old.yaml.text !== yaml.text ? { ...old.yaml, revision } : undefined }));
          }}
        />
      )}
    </>
  );
}
