import { cloneElement, type ComponentProps, type HTMLAttributes, type ReactElement, type ReactNode, useId } from "react";

export interface Option<T extends string = string> {
  value: T;
  label: string;
}

/** Labels its one child: an input, a textarea or a Select. */
export function Field(props: {
  label: ReactNode;
  hint?: ReactNode;
  error?: string;
  children: ReactElement<HTMLAttributes<HTMLElement>>;
}) {
  const id = useId();
  const { label, hint, error, children } = props;
  const note = error || hint;
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {cloneElement(children, {
        id,
        "aria-invalid": error ? true : undefined,
        "aria-describedby": note ? `${id}note` : undefined,
      })}
      {note && (
        <p id={`${id}note`} className={error ? "bad" : "muted"} role={error ? "alert" : undefined}>
          {note}
        </p>
      )}
    </div>
  );
}

interface Choice<T extends string> {
  value: T;
  options: readonly Option<T>[];
  onChange: (value: T) => void;
}

/** Outside a Field, it needs an aria-label. */
export function Select<T extends string>({ options, onChange, ...rest }: Choice<T> & Omit<ComponentProps<"select">, "onChange">) {
  return (
    <select {...rest} onChange={({ target }) => onChange(target.value as T)}>
      {options.map(({ value, label }) => (
        <option key={value} value={value}>
          {label}
        </option>
      ))}
    </select>
  );
}

/** A few choices, all in view. */
export function Segmented<T extends string>({ label, value, options, onChange }: Choice<T> & { label: string }) {
  return (
    <div className="segmented" role="group" aria-label={label}>
      {options.map((option) => (
        <button key={option.value} type="button" aria-pressed={option.value === value} onClick={() => onChange(option.value)}>
          {option.label}
        </button>
      ))}
    </div>
  );
}

/** Without a label, it needs a Field or an aria-label. */
export function Switch({
  label,
  onChange,
  ...rest
}: { label?: ReactNode; checked: boolean; onChange: (checked: boolean) => void } & Omit<ComponentProps<"input">, "onChange">) {
  const input = <input {...rest} type="checkbox" role="switch" onChange={({ target }) => onChange(target.checked)} />;
  return label ? (
    <label className="switch">
      {input}
      <span>{label}</span>
    </label>
  ) : (
    input
  );
}
