import { X } from "lucide-react";
import { useState } from "react";
import { titleOf } from "../../format";
import { useConfig } from "../../shell/context";
import { useDraft, useSetting } from "../draft";
import type { Setting } from "../schema";
import { t } from "../strings";
import { hasName, listOf, namesIn, textOf, valueAt } from "../values";
import type { ControlProps } from "./Control";

const usualLabels = ["person", "car", "truck", "bus", "motorcycle", "bicycle", "dog", "cat", "bird"];

/** Any number of a few fixed choices. */
export function Choices({ setting, aria }: ControlProps) {
  const { value, set } = useSetting(setting);
  const chosen = listOf(value).map((each) => textOf(each).toLowerCase());
  return (
    <div {...aria} className="settings-choices" role="group" aria-invalid={undefined}>
      {setting.schema.items?.enum?.map((name) => (
        <label key={name}>
          <input
            type="checkbox"
            checked={chosen.includes(name)}
            onChange={({ target }) => set(target.checked ? [...chosen, name] : chosen.filter((each) => each !== name))}
          />
          {titleOf(name)}
        </label>
      ))}
    </div>
  );
}

/** A list of words, each added by Enter or by leaving the field. */
export function TextList({ setting, aria }: ControlProps) {
  const { value, inherited, set } = useSetting(setting);
  const [typed, setTyped] = useState("");
  const words = listOf(value).map(textOf);
  const suggestions = useSuggestions(setting).filter((word) => !hasName(words, word));
  const store = (list: string[]) => set(list.length === 0 && listOf(inherited).length === 0 ? null : list);

  function add() {
    const added = typed
      .split(", ")
      .map((word) => word.trim())
      .filter((word) => word && !words.includes(word));
    if (added.length > 0) store([...words, ...added]);
    setTyped("");
  }

  return (
    <div className="settings-words">
      {words.map((word, index) => (
        <span key={index}>
          {word}
          <button
            type="button"
            aria-label={t("form.removeThing", { name: word })}
            onClick={() => store(words.toSpliced(index, 1))}
          >
            <X />
          </button>
        </span>
      ))}
      <input
        {...aria}
        list={`${aria.id}list`}
        value={typed}
        placeholder={t("form.addWord")}
        autoComplete="off"
        autoCapitalize="none"
        enterKeyHint="enter"
        onChange={({ target }) => setTyped(target.value)}
        onKeyDown={({ key }) => key === "Enter" && add()}
        onBlur={add}
      />
      <datalist id={`${aria.id}list`}>
        {suggestions.map((word) => (
          <option key={word} value={word} />
        ))}
      </datalist>
    </div>
  );
}

function useSuggestions({ key, camera }: Setting): string[] {
  const { values } = useDraft();
  const running = Object.values(useConfig().cameras);
  const namesAt = (...path: string[]) => namesIn(valueAt(values, path));
  if (key === "cameras") return namesAt("cameras");
  if (key === "channels") return namesAt("notifications", "channels");
  if (key.endsWith("zones"))
    return [...new Set((camera ? [camera] : namesAt("cameras")).flatMap((name) => namesAt("cameras", name, "zones")))];
  return ["track", "labels", "objects"].includes(key)
    ? [...new Set([...running.flatMap(({ objects }) => objects.track), ...usualLabels])]
    : [];
}
