import { Fragment, type ReactNode } from "react";
import { titleOf } from "../format";
import { Select } from "../kit";
import { useConfig } from "../shell/context";
import { goTo, linkTo, type Place, useRoute } from "../shell/route";
import { Areas } from "./areas/Areas";
import { useDraft } from "./draft";
import { Sections } from "./form/Sections";
import { pageNamed, pagesOf } from "./pages";
import type { Setting } from "./schema";
import { t } from "./strings";
import { namesIn, valueAt } from "./values";

/** The global settings or one camera's: a list of pages beside the one that is open. `children` end the first page. */
export function SettingsPages({ level, page, children }: { level: Setting; page?: string; children?: ReactNode }) {
  const { saved } = useDraft();
  const running = useConfig().cameras;
  const pages = pagesOf(level);
  const key = useRoute().query.key;
  const open = pageNamed(pages, page ?? key?.split(".")[0]);
  if (!open) return null;
  const placeOf = (id: string, camera = level.camera): Place => (camera ? ["settings", "cameras", camera, id] : ["settings", id]);
  const cameras = namesIn(valueAt(saved, ["cameras"])).map((name) => ({
    value: name,
    label: running[name]?.friendly_name ?? titleOf(name),
  }));

  return (
    <div className="settings-level">
      <div className="settings-side">
        {level.camera && (
          <Select
            aria-label={t("cameras.camera")}
            value={level.camera}
            options={cameras}
            onChange={(name) => goTo(placeOf(open.id, name))}
          />
        )}
        <Select
          className="narrow-only"
          aria-label={t("form.section")}
          value={open.id}
          options={pages.map(({ id, title }) => ({ value: id, label: title }))}
          onChange={(id) => goTo(placeOf(id))}
        />
        <nav className="wide-only" aria-label={t("form.section")}>
          {pages.map(({ id, title, group }, index) => (
            <Fragment key={id}>
              {group !== pages[index - 1]?.group && <span className="muted">{group}</span>}
              <a href={linkTo(placeOf(id))} aria-current={id === open.id ? "page" : undefined}>
                {title}
              </a>
            </Fragment>
          ))}
        </nav>
      </div>
      <div key={open.id} ref={key ? undefined : startAtTop} className="stack">
        {open.id === "zones" ? (
          <Areas camera={level} first={key?.split(".", 2).join(".")} />
        ) : (
          <Sections settings={open.settings} />
        )}
        {open === pages[0] && children}
        {open === pages.at(-1) && <p className="muted">{t("form.yamlOnly")}</p>}
      </div>
    </div>
  );
}

function startAtTop(content: HTMLElement | null) {
  content?.closest(".page")?.scrollIntoView();
}
