import { useQueryClient } from "@tanstack/react-query";
import { CheckCheck, Inbox } from "lucide-react";
import { useEffect, useEffectEvent, useRef } from "react";
import { api, searchOf } from "../api/client";
import { dayOf } from "../format";
import { Button, Confirm, Empty, ErrorState, Loading, Page } from "../kit";
import { linkTo, setQuery, useRoute } from "../shell/route";
import { useShortcuts } from "../shell/shortcuts";
import { useActions } from "./actions";
import { Filters, isFiltered, useFilter } from "./Filters";
import { focusCard, focusedId, moveFocus } from "./focus";
import type { Incident } from "./incident";
import { IncidentCard } from "./IncidentCard";
import { IncidentDialog } from "./IncidentDialog";
import { t } from "./strings";
import { type Filter, updateListed, useIncidents, useMarkAllSeen } from "./useIncidents";
import "./review.css";

export default function Review() {
  const filter = useFilter();
  const markAll = useMarkAllSeen(filter);
  useShortcuts([{ keys: ["R"], label: t("markAll"), run: () => markAll.mutate() }]);

  const actions = filter.reviewed !== 1 && (
    <Button icon={CheckCheck} busy={markAll.isPending} onClick={() => markAll.mutate()}>
      {t("markAll")}
    </Button>
  );
  return (
    <Page title={t("title")} layout="wide" tools={<Filters />} actions={actions}>
      <Incidents key={searchOf(filter)} filter={filter} />
    </Page>
  );
}

function Incidents({ filter }: { filter: Filter }) {
  const { query } = useRoute();
  const client = useQueryClient();
  const { incidents, error, refetch, hasOlder, loadingOlder, loadOlder } = useIncidents(filter);
  const actions = useActions();
  const open = query.incident ?? query.event;

  // After stepping through incidents in the dialog, the focus is on the last one watched.
  const resume = useRef<string>(undefined);
  useEffect(() => {
    if (open) resume.current = query.incident;
    else if (!actions.toDelete) {
      focusCard(resume.current);
      resume.current = undefined;
    }
  }, [open, query.incident, actions.toDelete]);

  useShortcuts([
    { keys: ["ArrowLeft", "ArrowRight", "ArrowUp", "ArrowDown", "j", "k"], label: t("keys.move"), run: moveFocus },
    { keys: ["Enter", " "], label: t("keys.play"), run: () => setQuery({ incident: focusedId() }, { replace: false }) },
    ...actions.shortcuts(() => actions.of(incidents?.find(({ id }) => id === focusedId()))),
  ]);

  async function remove({ id }: Incident) {
    await api.delete("/api/review/{id}", { path: { id } });
    const at = incidents?.findIndex((each) => each.id === id) ?? -1;
    resume.current = at < 0 ? undefined : (incidents?.[at + 1] ?? incidents?.[at - 1])?.id;
    updateListed(client, id);
    if (open) setQuery({ incident: resume.current, event: undefined });
  }

  const { toDelete, cancelDelete } = actions;
  return (
    <>
      {!incidents && (error ? <ErrorState error={error} onRetry={() => refetch()} /> : <Loading />)}
      {incidents?.length === 0 && (
        <Empty icon={Inbox} title={t("none")}>
          {t(isFiltered(filter) ? "noMatch" : "noneYet")}
        </Empty>
      )}
      {[...byDay(incidents ?? [])].map(([day, ofDay]) => (
        <section key={day} className="review-day">
          <h2>{day}</h2>
          <ul>
            {ofDay.map((incident) => (
              <IncidentCard
                key={incident.id}
                incident={incident}
                link={linkTo("review", { ...query, incident: incident.id })}
                actions={actions.of(incident)}
              />
            ))}
          </ul>
        </section>
      ))}
      {hasOlder && <LoadOlderButton key={incidents?.at(-1)?.id} busy={loadingOlder} onWanted={loadOlder} />}
      {open && <IncidentDialog ids={query} listed={incidents ?? []} actions={actions} />}
      {toDelete && (
        <Confirm title={t("confirm.title")} action={t("delete")} onConfirm={() => remove(toDelete)} onClose={cancelDelete}>
          {t("confirm.body")}
        </Confirm>
      )}
    </>
  );
}

/** Presses itself when it scrolls into view. */
function LoadOlderButton({ busy, onWanted }: { busy: boolean; onWanted: () => void }) {
  const button = useRef<HTMLButtonElement>(null);
  const want = useEffectEvent(onWanted);

  useEffect(() => {
    const observer = new IntersectionObserver((changes) => changes.at(-1)?.isIntersecting && want());
    if (button.current) observer.observe(button.current);
    return () => observer.disconnect();
  }, []);

  return (
    <Button ref={button} className="review-older" busy={busy} onClick={onWanted}>
      {t("older")}
    </Button>
  );
}

function byDay(incidents: Incident[]): Map<string, Incident[]> {
  const days = new Map<string, Incident[]>();
  for (const incident of incidents) {
    const day = dayOf(incident.start_time);
    if (!days.get(day)?.push(incident)) days.set(day, [incident]);
  }
  return days;
}
