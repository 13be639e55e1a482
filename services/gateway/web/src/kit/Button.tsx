import { LoaderCircle, type LucideIcon } from "lucide-react";
import type { ComponentProps } from "react";

interface ButtonStyle {
  kind?: "primary" | "danger" | "quiet";
  icon?: LucideIcon;
}

export function Button({
  kind,
  icon: Icon,
  busy,
  className,
  children,
  ...rest
}: ButtonStyle & { busy?: boolean } & ComponentProps<"button">) {
  return (
    <button type="button" {...rest} className={["button", kind, className].join(" ")} disabled={busy || rest.disabled}>
      {busy ? <LoaderCircle className="spin" /> : Icon && <Icon />}
      {children}
    </button>
  );
}

export function IconButton({
  label,
  className = "",
  ...rest
}: ButtonStyle & { icon: LucideIcon; label: string } & ComponentProps<typeof Button>) {
  return <Button kind="quiet" aria-label={label} title={label} {...rest} className={`square ${className}`} />;
}

export function LinkButton({ kind, icon: Icon, className, children, ...rest }: ButtonStyle & ComponentProps<"a">) {
  return (
    <a {...rest} className={["button", kind, className].join(" ")}>
      {Icon && <Icon />}
      {children}
    </a>
  );
}
