import { EllipsisVertical, ImageOff, Star } from "lucide-react";
import { type PointerEvent, useRef, useState } from "react";
import { path } from "../api/client";
import { lengthOf, timeOf } from "../format";
import { Button, Menu } from "../kit";
import { useNames } from "../shell/names";
import type { Action } from "./actions";
import { headlineOf, type Incident } from "./incident";
import { Preview } from "./Preview";
import { t } from "./strings";

// A pointer that rests, or only trembles, gets a preview that runs by itself.
const swipePixels = 40;

/** The main picture changes while the incident lasts, and so must its URL. */
export function pictureOf({ id, end_time: end, severity, data }: Incident): string {
  return path`api/review/${id}/picture.jpg?v=${end ?? `${severity ?? ""}${data.detections.length}`}`;
}

export function IncidentCard({ incident, link, actions }: { incident: Incident; link: string; actions: Action[] }) {
  const { id, camera, start_time: start, end_time: end, data } = incident;
  const names = useNames();
  const [missing, setMissing] = useState<string>();
  const [preview, setPreview] = useState<{ at?: number }>();
  const enteredAt = useRef(0);
  const picture = pictureOf(incident);

  function follow({ clientX, currentTarget, pointerType }: PointerEvent) {
    const { left, width } = currentTarget.getBoundingClientRect();
    const swiping = preview?.at !== undefined || Math.abs(clientX - enteredAt.current) > swipePixels;
    if (swiping) setPreview({ at: (clientX - left) / width });
    else if (pointerType === "mouse" && !preview) setPreview({});
  }

  return (
    <li className="review-card" data-id={id} data-seen={incident.has_been_reviewed}>
      <a href={link} draggable={false}>
        <span
          className="review-picture dark"
          onPointerEnter={({ clientX }) => (enteredAt.current = clientX)}
          onPointerMove={follow}
          onPointerLeave={() => setPreview(undefined)}
        >
          {missing === picture ? (
            <ImageOff />
          ) : (
            <img src={picture} alt="" loading="lazy" draggable={false} onError={() => setMissing(picture)} />
          )}
          {preview && <Preview incident={incident} at={preview.at} />}
          {incident.severity === "alert" && <span className="review-alert">{t("alert")}</span>}
          <span className="review-length">
            {incident.kept && <Star role="img" aria-label={t("kept")} />}
            {end === null ? t("ongoing") : lengthOf(end - start)}
          </span>
        </span>
        <span className="review-what">
          {!incident.has_been_reviewed && <span className="review-unseen" role="img" aria-label={t("unseen")} />}
          <strong>{headlineOf(incident)}</strong>
          <time dateTime={new Date(start * 1000).toISOString()}>{timeOf(start)}</time>
        </span>
        <span className="review-where">
          {[names.camera(camera), ...data.zones.map((zone) => names.zone(camera, zone))].join(" · ")}
        </span>
      </a>
      <Menu label={t("actions")} icon={EllipsisVertical}>
        {actions.map(({ id, icon, label, run }) => (
          <Button key={id} kind="quiet" icon={icon} onClick={run}>
            {label}
          </Button>
        ))}
      </Menu>
    </li>
  );
}
