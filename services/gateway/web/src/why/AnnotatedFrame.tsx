import { type CSSProperties, useState } from "react";
import { path } from "../api/client";
import { timeOf, titleOf } from "../format";
import type { Camera } from "../shell/context";
import { type Box, cornersOf, placeOf } from "../video/box";
import { type Analysis, isAlert, type DetectedObject } from "./analysis";
import { t } from "./strings";

interface Props {
  camera: Camera;
  time: number;
  objects: DetectedObject[];
  motion: Analysis["motion"];
}

/** The recorded frame, with the camera's masks and zones, and what was seen in it. */
export function AnnotatedFrame({ camera, time, objects, motion }: Props) {
  const wanted = path`api/${camera.name}/recordings/${time}/snapshot.jpg?height=720`;
  // One picture is asked for at a time, so that dragging does not queue up dozens.
  const [asked, setAsked] = useState({ url: wanted, state: "loading" });
  if (asked.url !== wanted && asked.state !== "loading") setAsked({ url: wanted, state: "loading" });
  const [shape, setShape] = useState<number>();
  const { mask, filters } = camera.objects;
  const masks = [...camera.motion.mask, ...mask, ...Object.values(filters).flatMap((filter) => filter.mask)];
  const { width, height } = camera.detect;
  const aspect = shape ?? (width && height ? width / height : 16 / 9);
  const pointsOf = (polygon: string) => cornersOf(polygon, camera.detect).join(" ");

  return (
    <figure className="why-picture dark" style={{ "--aspect": aspect } as CSSProperties}>
      <img
        src={asked.url}
        alt={t("picture", { camera: camera.title, time: timeOf(time) })}
        data-state={asked.url === wanted ? asked.state : "loading"}
        onLoad={({ currentTarget }) => {
          setShape(currentTarget.naturalWidth / currentTarget.naturalHeight);
          setAsked({ ...asked, state: "shown" });
        }}
        onError={() => setAsked({ ...asked, state: "missing" })}
      />
      {asked.state === "missing" && <figcaption>{t("noPicture")}</figcaption>}
      <svg viewBox="0 0 1 1" preserveAspectRatio="none" aria-hidden>
        {masks.map((polygon, index) => (
          <polygon key={index} data-kind="mask" points={pointsOf(polygon)} />
        ))}
        {Object.entries(camera.zones).map(([name, zone]) => (
          <polygon key={name} data-kind="zone" points={pointsOf(zone.coordinates)} />
        ))}
        {motion.map(({ box: [x, y, across, down] }, index) => (
          <rect key={index} data-kind="motion" x={x} y={y} width={across} height={down} />
        ))}
      </svg>
      {objects.map((seen, index) => (
        <div key={index} className="why-box" data-kind={isAlert(seen) ? "alert" : "held"} style={placeOf(seen.box as Box)}>
          <span title={titleOf(seen.label)}>{index + 1}</span>
        </div>
      ))}
    </figure>
  );
}
