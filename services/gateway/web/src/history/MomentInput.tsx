import { type ComponentProps, useEffect, useRef } from "react";
import { fieldOf, secondsOf } from "../format";

/** A local date and time. It follows `time`, except while someone is typing in it. */
export function MomentInput({
  time,
  onChange,
  ...rest
}: { time: number; onChange: (time: number) => void } & Omit<ComponentProps<"input">, "onChange">) {
  const input = useRef<HTMLInputElement>(null);

  useEffect(() => {
    if (input.current && input.current !== document.activeElement) input.current.value = fieldOf(time);
  }, [time]);

  return (
    <input
      {...rest}
      ref={input}
      type="datetime-local"
      step={1}
      onChange={({ target }) => {
        const typed = secondsOf(target.value);
        if (typed) onChange(typed);
      }}
      onKeyDown={({ key, currentTarget }) => (key === "Enter" || key === "Escape") && currentTarget.blur()}
      onBlur={({ target }) => (target.value = fieldOf(time))}
    />
  );
}
