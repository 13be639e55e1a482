import { type AriaAttributes, type ComponentProps, useState } from "react";
import { titleOf } from "../../format";
import { Select, Switch } from "../../kit";
import { linkTo } from "../../shell/route";
import { outlineTexts } from "../areas/outlines";
import { useDraft, useSetting } from "../draft";
import type { Setting } from "../schema";
import { t } from "../strings";
import { isOn, isSection, listOf, namesIn, textOf, type Value, valueAt } from "../values";
import { Choices, TextList } from "./Lists";

export interface ControlProps {
  setting: Setting;
  aria: AriaAttributes & { id: string };
}

/** The control that fits a value's type. */
export function Control({ setting, aria }: ControlProps) {
  const { own, value, inherited, set } = useSetting(setting);
  const { schema, key } = setting;
  if (schema["x-outlines"]) return <Outlines setting={setting} aria={aria} />;
  if (schema.writeOnly) return <Secret setting={setting} aria={aria} />;
  if (schema.type === "boolean" && isPlain(value)) {
    if (schema.default !== undefined) return <Switch {...aria} checked={isOn(value)} onChange={set} />;
    // With no fixed default, a switch would show "off" for something that may well be on.
    const options = (["unset", "on", "off"] as const).map((state) => ({ value: state, label: titleOf(t(`form.${state}`)) }));
    const state = textOf(value) === "" ? "unset" : isOn(value) ? "on" : "off";
    return <Select {...aria} value={state} options={options} onChange={(next) => set(next === "unset" ? null : next === "on")} />;
  }
  if (schema.enum) {
    const chosen = textOf(value).toLowerCase().replaceAll("-", "_");
    const choices = schema.enum.map((name) => ({ value: name, label: titleOf(name) }));
    const other = schema.enum.includes(chosen) ? [] : [{ value: chosen, label: textOf(value) || titleOf(t("form.unset")) }];
    return <Select {...aria} value={chosen} options={[...other, ...choices]} onChange={set} />;
  }

  const isCommandLine = key.endsWith("_args") || key === "encoder";
  if (schema.items?.enum) return <Choices setting={setting} aria={aria} />;
  if (schema.items && !isCommandLine) return <TextList setting={setting} aria={aria} />;
  const isNumber = schema.type === "number" || schema.type === "integer";
  return (
    <span className="settings-input">
      <TextInput
        {...aria}
        inputMode={isNumber && (schema.minimum ?? 0) >= 0 ? "decimal" : undefined}
        text={commandLineOf(own)}
        placeholder={commandLineOf(inherited)}
        onText={(text) => set(text.trim() === "" ? null : isNumber ? numberOr(text) : text)}
      />
      {schema["x-unit"] && <span className="muted">{schema["x-unit"]}</span>}
    </span>
  );
}

/** Whether it is no reference to a variable, which only a text field can show. */
function isPlain(value: Value | undefined): boolean {
  return !/^[{!]/.test(textOf(value));
}

// A phone's keypad may have only a comma.
function numberOr(text: string): number | string {
  const number = Number(/^\d*,\d{1,2}$/.test(text) ? text.replace(",", ".") : text);
  return Number.isFinite(number) ? number : text;
}

function commandLineOf(value: Value | undefined): string {
  if (!Array.isArray(value)) return textOf(value);
  return value.map((word) => (/\s/.test(textOf(word)) ? `"${textOf(word)}"` : textOf(word))).join(" ");
}

/** Shows what is being typed, such as "0.", and the stored value again once the focus leaves. */
function useTyping(text: string, onText: (text: string) => void) {
  const [typed, setTyped] = useState<string>();
  return {
    value: typed ?? text,
    spellCheck: false,
    autoCapitalize: "none",
    onBlur: () => setTyped(undefined),
    onChange: ({ target }: { target: { value: string } }) => {
      setTyped(target.value);
      onText(target.value);
    },
  };
}

function TextInput({ text, onText, ...rest }: { text: string; onText: (text: string) => void } & ComponentProps<"input">) {
  return <input autoComplete="off" {...rest} {...useTyping(text, onText)} />;
}

function Secret({ setting, aria }: ControlProps) {
  const { own, set } = useSetting(setting);
  const saved = valueAt(useDraft().saved, setting.path);
  const isHidden = (text: string) => /^hidden-[\da-f]{8}$/.test(text);
  const text = textOf(own);
  const isPassword = /password|token|secret|key/.test(setting.key) && isPlain(own);
  return (
    <TextInput
      {...aria}
      type={isPassword ? "password" : "text"}
      autoComplete={isPassword ? "new-password" : "off"}
      text={isHidden(text) ? "" : text}
      placeholder={isHidden(text) ? t("form.savedSecret") : undefined}
      onText={(typed) => set(typed || (isHidden(textOf(saved)) ? textOf(saved) : null))}
    />
  );
}

function Outlines({ setting, aria }: ControlProps) {
  const { own, inherited, value, set } = useSetting(setting);
  const isList = setting.schema.anyOf !== undefined;
  const typing = useTyping(outlineTexts(own).join("\n"), (text) => {
    const lines = text.split("\n").filter((line) => line.trim());
    set(lines.length === 0 ? null : isList ? lines : lines.join(","));
  });
  return (
    <>
      {isSection(value) ? (
        <output {...aria}>{t("form.namedMasks", { count: namesIn(value).length })}</output>
      ) : (
        <textarea
          {...aria}
          {...typing}
          rows={Math.max(1, listOf(own).length)}
          placeholder={outlineTexts(inherited).join("\n") || t("form.outlines")}
        />
      )}
      {isList && setting.camera && !setting.keys.includes("zones") && (
        <p>
          <a href={linkTo(["settings", "cameras", setting.camera, "zones"])}>{t("form.draw")}</a>
        </p>
      )}
    </>
  );
}
