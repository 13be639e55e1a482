import { Plus, Trash2 } from "lucide-react";
import { type ReactNode, type SyntheticEvent, useId, useState } from "react";
import { Badge, Button, Card, IconButton } from "../../kit";
import { useRoute } from "../../shell/route";
import { useSetting } from "../draft";
import type { Setting } from "../schema";
import { t } from "../strings";
import { hasName, listOf, namesIn, valueAt } from "../values";
import { Problems, Row } from "./Row";

/** A card for the single values among these settings, and one for each section. */
export function Sections({ settings }: { settings: Setting[] }) {
  const values = settings.filter(({ kind }) => kind === "value");
  return (
    <>
      {values.length > 0 && (
        <Card>
          <Fields settings={values} />
        </Card>
      )}
      {settings
        .filter(({ kind }) => kind !== "value")
        .map((setting) => (
          <Group key={setting.key} setting={setting} outermost />
        ))}
    </>
  );
}

export function Fields({ settings }: { settings: Setting[] }) {
  // Lists come first, since they are what a section is about: a camera's inputs, for one.
  const order = ["sections", "value", "section", "named"];
  return (
    <div className="settings-fields">
      {settings
        .toSorted((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind))
        .map((setting) =>
          setting.kind === "value" ? <Row key={setting.key} setting={setting} /> : <Group key={setting.key} setting={setting} />,
        )}
    </div>
  );
}

interface GroupProps {
  setting: Setting;
  /** For an entry of a list, or a named one: its title, and its button for removal. */
  entry?: { title: string; action: ReactNode };
  outermost?: boolean;
}

function Group({ setting, entry, outermost }: GroupProps) {
  const { own, problems, set } = useSetting(setting);
  const heading = useId();
  const Heading = outermost ? "h2" : "h3";
  const name = entry?.title ?? setting.label;
  const optional = setting.schema["x-optional"];
  const absent = optional && own === undefined;
  const chosen = setting.isChoice ? setting.children.filter(({ key }) => valueAt(own, [key]) !== undefined) : [];
  return (
    <section
      className={outermost ? "card settings-group" : "settings-group"}
      data-entry={entry && ""}
      role="group"
      aria-labelledby={heading}
    >
      <header>
        <div>
          <Heading id={heading}>{name}</Heading>
          {!entry && <p className="muted">{setting.schema.description}</p>}
        </div>
        {entry?.action}
        {absent && (
          <Button aria-label={t("form.setUpThing", { name })} onClick={() => set({})}>
            {t("form.setUp")}
          </Button>
        )}
        {optional && !absent && <Remove name={name} onClick={() => set(null)} />}
      </header>
      <Problems problems={problems} />
      {setting.kind === "named" && <NamedEntries setting={setting} />}
      {setting.kind === "sections" && <Items setting={setting} />}
      {setting.kind === "section" && !absent && <Fields settings={chosen.length > 0 ? chosen : setting.children} />}
    </section>
  );
}

function Remove({ name, onClick }: { name: string; onClick: () => void }) {
  return <IconButton icon={Trash2} label={t("form.removeThing", { name })} onClick={onClick} />;
}

function Items({ setting }: { setting: Setting }) {
  const { own, set } = useSetting(setting);
  const items = listOf(own);
  return (
    <>
      {items.map((_, index) => {
        const title = `${setting.itemLabel} ${index + 1}`;
        const action = <Remove name={title} onClick={() => set(items.toSpliced(index, 1))} />;
        return <Group key={index} setting={setting.entry(String(index))} entry={{ title, action }} />;
      })}
      <div className="settings-add">
        <Button icon={Plus} aria-label={t("form.addTo", { name: setting.label })} onClick={() => set([...items, {}])}>
          {t("form.add")}
        </Button>
      </div>
    </>
  );
}

function NamedEntries({ setting }: { setting: Setting }) {
  const { own, global } = useSetting(setting);
  // Names that the file does not have yet: a link's, or a new single value's, which has no empty form to be stored in.
  const [waiting, setWaiting] = useState(soughtIn(setting, useRoute().query.key));
  const names = [...namesIn(global), ...namesIn(own), ...waiting].filter(
    (name, index, all) => !hasName(all.slice(0, index), name),
  );
  return (
    <>
      {names.map((name) => {
        const entry = setting.entry(name);
        return entry.kind === "value" ? (
          <Row key={name} setting={entry} label={name} />
        ) : (
          <NamedEntry key={name} entry={entry} own={hasName(namesIn(own), name)} />
        );
      })}
      <AddName setting={setting} taken={names} onWaiting={(name) => setWaiting([...waiting, name])} />
    </>
  );
}

function soughtIn({ path, camera }: Setting, key = ""): string[] {
  const start = `${path.slice(camera ? 2 : 0).join(".")}.`;
  return key.startsWith(start) ? key.slice(start.length).split(".", 1) : [];
}

function NamedEntry({ entry, own }: { entry: Setting; own: boolean }) {
  const { set } = useSetting(entry);
  const action = own ? <Remove name={entry.key} onClick={() => set(null)} /> : <Badge>{t("form.inherited")}</Badge>;
  return <Group setting={entry} entry={{ title: entry.key, action }} />;
}

function AddName({ setting, taken, onWaiting }: { setting: Setting; taken: string[]; onWaiting: (name: string) => void }) {
  const [typed, setTyped] = useState("");
  const name = typed.trim();
  const entry = setting.entry(name);
  const { set } = useSetting(entry);
  const isTaken = hasName(taken, name);

  function add(event: SyntheticEvent) {
    event.preventDefault();
    if (entry.kind === "value") onWaiting(name);
    else set({});
    setTyped("");
  }

  return (
    <form className="settings-add row" onSubmit={add}>
      <input
        aria-label={t("form.newName", { name: setting.label })}
        placeholder={t("form.name")}
        value={typed}
        maxLength={64}
        autoCapitalize="none"
        onChange={({ target }) => setTyped(target.value)}
      />
      <Button type="submit" icon={Plus} aria-label={t("form.addTo", { name: setting.label })} disabled={!name || isTaken}>
        {t("form.add")}
      </Button>
      {isTaken && <span className="bad">{t("form.nameTaken")}</span>}
    </form>
  );
}
