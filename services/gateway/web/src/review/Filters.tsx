import { CalendarClock, ListFilter, X } from "lucide-react";
import { fieldOf, momentIn, secondsOf, titleOf } from "../format";
import { Button, Field, IconButton, Menu, type Option, Segmented, Select } from "../kit";
import { useCameras } from "../shell/context";
import { useGroups, useNames } from "../shell/names";
import { goTo, setQuery, useRoute } from "../shell/route";
import { t } from "./strings";
import type { Filter } from "./useIncidents";

const severities = ["all", "alert", "detection"] as const;
const shows = ["all", "unseen", "seen", "kept"] as const;
const groupMark = "group:";
const brief = new Intl.DateTimeFormat(undefined, { month: "short", day: "numeric", hour: "numeric", minute: "2-digit" });

/** What the URL asks for, as the API's parameters. */
export function useFilter(): Filter {
  const { query } = useRoute();
  const group = useGroups().find(({ name }) => name === query.group);
  return {
    cameras: query.camera ?? group?.cameras.join(),
    labels: query.label,
    zones: query.zone,
    severity: query.severity,
    reviewed: query.show === "unseen" ? 0 : query.show === "seen" ? 1 : undefined,
    kept: query.show === "kept" ? 1 : undefined,
    started_after: momentIn(query.from),
    before: momentIn(query.to),
  };
}

export function isFiltered(filter: Filter): boolean {
  return Object.values<unknown>(filter).some((value) => value !== undefined);
}

export function Filters() {
  const { query } = useRoute();
  const filter = useFilter();
  const choices = useChoices();
  const { started_after: from, before: to } = filter;
  const period = from || to ? [from, to].map((time) => (time ? brief.format(time * 1000) : "…")).join(" – ") : t("time.any");
  const narrowed = isFiltered({ ...filter, severity: undefined });

  return (
    <>
      <Segmented
        label={t("severity.title")}
        value={query.severity ?? "all"}
        options={severities.map((value) => ({ value, label: t(`severity.${value}`) }))}
        onChange={(severity) => setQuery({ severity: severity === "all" ? undefined : severity })}
      />
      <div className="row wide-only review-filters">
        {choices.map(({ title, ...choice }) => (
          <Select key={title} aria-label={title} {...choice} />
        ))}
        <Menu label={period} icon={CalendarClock} captioned>
          <Period from={from} to={to} />
        </Menu>
        {isFiltered(filter) && <IconButton icon={X} label={t("clear")} onClick={() => goTo("review")} />}
      </div>
      <span className="spring narrow-only" />
      <Menu label={t("filters")} icon={ListFilter} className={`button narrow-only ${narrowed ? "primary" : ""}`} captioned>
        {choices.map(({ title, ...choice }) => (
          <Field key={title} label={title}>
            <Select {...choice} />
          </Field>
        ))}
        <Period from={from} to={to} />
        <Button kind="quiet" icon={X} onClick={() => goTo("review")}>
          {t("clear")}
        </Button>
      </Menu>
    </>
  );
}

function useChoices() {
  const { query } = useRoute();
  const [cameras, groups, names] = [useCameras(), useGroups(), useNames()];
  const chosen = cameras.filter(({ name }) => name === (query.camera ?? name));

  /** A link may ask for something that the config no longer has. */
  function choice(key: "label" | "zone" | "camera", offered: Option[], value = query[key] ?? "") {
    const all = [{ value: "", label: t(`${key}.all`) }, ...offered, { value, label: titleOf(value) }];
    const options = all.filter((option, index) => all.findIndex((other) => other.value === option.value) === index);
    return { title: t(`${key}.title`), value, options, onChange: (next: string) => setQuery({ [key]: next }) };
  }

  const places = [
    ...groups.map(({ name, title }) => ({ value: groupMark + name, label: t("camera.group", { name: title }) })),
    ...cameras.map(({ name, title }) => ({ value: name, label: title })),
  ];
  const labels = chosen.flatMap(({ objects }) => objects.track).sort();
  const zones = chosen.flatMap(({ name, zones }) =>
    Object.keys(zones).map((value) => ({ value, label: names.zone(name, value) })),
  );
  return [
    {
      ...choice("camera", places, query.camera ?? (query.group ? groupMark + query.group : "")),
      onChange: (place: string) =>
        setQuery(
          place.startsWith(groupMark) ? { group: place.slice(groupMark.length), camera: "" } : { camera: place, group: "" },
        ),
    },
    choice(
      "label",
      labels.map((value) => ({ value, label: titleOf(value) })),
    ),
    ...(zones.length > 0 || query.zone ? [choice("zone", zones)] : []),
    {
      title: t("show.title"),
      value: query.show ?? "all",
      options: shows.map((value) => ({ value, label: t(`show.${value}`) })),
      onChange: (show: string) => setQuery({ show: show === "all" ? undefined : show }),
    },
  ];
}

function Period({ from, to }: { from?: number; to?: number }) {
  return Object.entries({ from, to }).map(([key, time]) => (
    <Field
      key={key}
      label={t(key === "from" ? "time.from" : "time.to")}
      error={key === "to" && from && to && to < from ? t("time.backwards") : undefined}
    >
      <input
        type="datetime-local"
        defaultValue={time && fieldOf(time).slice(0, 16)}
        onChange={({ target }) => setQuery({ [key]: secondsOf(target.value) })}
      />
    </Field>
  ));
}
