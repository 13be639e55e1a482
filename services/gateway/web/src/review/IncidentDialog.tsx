import { ChevronLeft, ChevronRight, Image } from "lucide-react";
import { useEffect, useEffectEvent, useState } from "react";
import { path } from "../api/client";
import { useApiQuery } from "../api/queries";
import { dayOf, lengthOf, percentOf, timeOf, titleOf } from "../format";
import { Button, Dialog, ErrorState, IconButton, LinkButton, Loading, Switch } from "../kit";
import { useNames } from "../shell/names";
import { setQuery } from "../shell/route";
import { useShortcuts } from "../shell/shortcuts";
import { ClipPlayer } from "../video/ClipPlayer";
import { playlistOf, sourcesOf, useSourceOptions } from "../video/sources";
import { t as videoText } from "../video/strings";
import type { Actions } from "./actions";
import { clipOf, headlineOf, type Incident, type CameraEvent } from "./incident";
import { pictureOf } from "./IncidentCard";
import { t } from "./strings";

const mostObjects = 60;

interface Props {
  /** With an event, only that part is played. A notification names the event alone. */
  ids: { incident?: string; event?: string };
  listed: Incident[];
  actions: Actions;
}

export function IncidentDialog({ ids, listed, actions }: Props) {
  const names = useNames();
  // No message tells of a manual event, nor that someone else has seen, kept or deleted one.
  const event = useApiQuery("/api/events/{id}", { path: { id: ids.event ?? "" }, enabled: !!ids.event, pollSeconds: 5 });
  const named = useApiQuery("/api/review/{id}", { path: { id: ids.incident ?? "" }, enabled: !!ids.incident, pollSeconds: 5 });
  const found = useApiQuery("/api/review/event/{id}", { path: { id: ids.event ?? "" }, enabled: !ids.incident, pollSeconds: 5 });
  const fetched = (ids.incident ? named : found).data;
  const at = listed.findIndex(({ id }) => id === (ids.incident ?? fetched?.id));
  const incident = fetched ?? listed[at];
  const shown = ids.event ? event.data : incident;
  const error = ids.event ? event.error : named.error;

  const markSeen = useEffectEvent(() => {
    if (incident && !incident.has_been_reviewed) actions.setSeen(incident, true);
  });
  useEffect(() => markSeen(), [incident?.id]);

  const [newer, older] = at < 0 ? [] : [listed[at - 1], listed[at + 1]];
  const show = (other?: Incident) => other && setQuery({ incident: other.id, event: undefined });
  const offered = actions.of(incident, shown);
  useShortcuts(
    [
      { keys: ["j", "k"], label: t("keys.step"), run: ({ key }) => show(key === "j" ? older : newer) },
      ...actions.shortcuts(() => offered),
    ],
    { inDialog: true },
  );

  const zones = (event.data?.zones ?? incident?.data.zones ?? []).map((zone) => names.zone(shown?.camera ?? "", zone));
  const footer = shown && (
    <>
      <IconButton icon={ChevronLeft} label={t("previous")} disabled={!newer} onClick={() => show(newer)} />
      <IconButton icon={ChevronRight} label={t("next")} disabled={!older} onClick={() => show(older)} />
      <span className="spring" />
      {offered.map(({ id, icon, label, run }) => (
        <Button key={id} kind="quiet" icon={icon} aria-label={label} onClick={run}>
          <span className="wide-only">{label}</span>
        </Button>
      ))}
    </>
  );

  return (
    <Dialog
      wide
      title={event.data ? titleOf(event.data.label) : incident ? headlineOf(incident) : t("incident")}
      subtitle={shown && [names.camera(shown.camera), ...zones, ...whenOf(shown)].join(" · ")}
      actions={footer}
      onClose={() => setQuery({ incident: undefined, event: undefined })}
    >
      {shown ? (
        <Footage key={`${shown.id} ${ids.event ?? ""}`} shown={shown} />
      ) : error ? (
        <ErrorState error={error} />
      ) : (
        <Loading />
      )}
      {incident && incident.data.detections.length > 1 && <Objects incident={incident} chosen={ids.event} />}
    </Dialog>
  );
}

function whenOf({ start_time: start, end_time: end }: Incident | CameraEvent): string[] {
  return [`${dayOf(start)}, ${timeOf(start)}`, end === null ? t("ongoing") : lengthOf(end - start)];
}

function Footage({ shown }: { shown: Incident | CameraEvent }) {
  const sourceOptions = useSourceOptions();
  // Playback must not start anew when the incident ends.
  const [playlist] = useState(() => playlistOf(clipOf(shown)));
  const eventId = "label" in shown ? shown.has_snapshot && shown.id : false;
  const snapshot = eventId ? path`api/events/${eventId}/snapshot.jpg` : undefined;
  return (
    <>
      <ClipPlayer
        key={Number(sourceOptions.light)}
        sources={sourcesOf(playlist, sourceOptions)}
        poster={"label" in shown ? snapshot : pictureOf(shown)}
      />
      <div className="row review-delivery">
        <Switch label={videoText("lowBandwidth")} checked={sourceOptions.light} onChange={sourceOptions.setLight} />
        {snapshot && (
          <LinkButton kind="quiet" icon={Image} href={`${snapshot}?download=1`} download>
            {t("picture")}
          </LinkButton>
        )}
      </div>
    </>
  );
}

function Objects({ incident, chosen }: { incident: Incident; chosen?: string }) {
  const ids = incident.data.detections.slice(-mostObjects).join();
  const { data: found } = useApiQuery("/api/event_ids", { query: { ids }, keepPrevious: true });
  const events = found?.toSorted((a, b) => a.start_time - b.start_time);
  return (
    <div className="review-objects" role="group" aria-label={t("objects")}>
      {events?.map(({ id, label, start_time: start, end_time: end, data }) => (
        <button
          key={id}
          aria-pressed={id === chosen}
          onClick={() => setQuery({ incident: incident.id, event: id === chosen ? undefined : id })}
        >
          <img src={path`api/events/${id}/thumbnail.jpg?v=${end ?? ""}`} alt="" loading="lazy" />
          <span>
            {titleOf(label)} {data.top_score > 0 && percentOf(data.top_score)}
            <small>{timeOf(start)}</small>
          </span>
        </button>
      ))}
    </div>
  );
}
