import type { ReactNode } from "react";

export type Tone = "good" | "warn" | "bad" | "accent";

interface PageProps {
  title: string;
  /** Beside the title: tabs or filters. */
  tools?: ReactNode;
  /** At the far end of the title's row. */
  actions?: ReactNode;
  /** "column" is a reading width that scrolls, "wide" all the width, and "fill" all the room, without scrolling. */
  layout?: "column" | "wide" | "fill";
  children: ReactNode;
}

export function Page({ title, tools, actions, layout = "column", children }: PageProps) {
  return (
    <div className="page" data-layout={layout}>
      <header>
        <h1>{title}</h1>
        {tools && <div className="tools">{tools}</div>}
        {actions && <div className="actions">{actions}</div>}
      </header>
      <div className="content">{children}</div>
    </div>
  );
}

export function Card({
  title,
  hint,
  actions,
  children,
}: {
  title?: string;
  hint?: ReactNode;
  actions?: ReactNode;
  children?: ReactNode;
}) {
  return (
    <section className="card stack">
      {title && (
        <header>
          <div>
            <h2>{title}</h2>
            {hint && <p className="muted">{hint}</p>}
          </div>
          {actions && <div className="row">{actions}</div>}
        </header>
      )}
      {children}
    </section>
  );
}

export function Badge({ tone, children }: { tone?: Tone; children: ReactNode }) {
  return (
    <span className="badge" data-tone={tone}>
      {children}
    </span>
  );
}
