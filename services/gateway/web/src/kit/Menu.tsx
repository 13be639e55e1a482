import type { LucideIcon } from "lucide-react";
import { type ReactNode, useId, useLayoutEffect, useRef, useState } from "react";

interface Props {
  label: string;
  icon: LucideIcon;
  /** Shows the label beside the icon. */
  captioned?: boolean;
  className?: string;
  children: ReactNode;
}

const margin = 8;

/** A button that opens a small panel. A click on a Button or a link inside closes it; switches and fields leave it open. */
export function Menu({ label, icon: Icon, captioned, className, children }: Props) {
  const id = useId();
  const button = useRef<HTMLButtonElement>(null);
  const panel = useRef<HTMLDivElement>(null);
  const [open, setOpen] = useState(false);

  useLayoutEffect(() => {
    if (open && button.current && panel.current) place(panel.current, button.current.getBoundingClientRect());
  }, [open]);

  return (
    <>
      <button
        ref={button}
        type="button"
        className={className ?? (captioned ? "button" : "button quiet square")}
        popoverTarget={id}
        aria-label={label}
        title={captioned ? undefined : label}
      >
        <Icon />
        {captioned && <span>{label}</span>}
      </button>
      <div
        ref={panel}
        id={id}
        className="menu"
        popover="auto"
        onToggle={({ newState }) => setOpen(newState === "open")}
        onClick={({ target }) => target instanceof Element && target.closest(".button") && panel.current?.hidePopover()}
      >
        {open && children}
      </div>
    </>
  );
}

/** Under the button if there is room, or else over it, and never off the screen. */
function place(panel: HTMLElement, button: DOMRect) {
  const { offsetWidth: width, offsetHeight: height } = panel;
  const top = button.bottom + height + margin < innerHeight ? button.bottom + 4 : button.top - height - 4;
  const left = button.left + width + margin < innerWidth ? button.left : button.right - width;
  panel.style.top = `${Math.max(margin, top)}px`;
  panel.style.left = `${Math.max(margin, Math.min(left, innerWidth - width - margin))}px`;
}
