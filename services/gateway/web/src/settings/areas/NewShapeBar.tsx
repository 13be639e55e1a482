import { Button } from "../../kit";
import { t } from "../strings";
import type { Point } from "./outlines";
import type { Kind } from "./shapes";

/** A shape that is being drawn. */
export interface NewShape {
  kind: Kind;
  /** Only a zone has one. */
  name: string;
  points: Point[];
}

interface Props {
  newShape: NewShape;
  /** What is wrong with its name. */
  fault?: string;
  onChange: (newShape: NewShape | undefined) => void;
  onFinish: (points: Point[]) => void;
}

const rectangle: Point[] = [
  [0.25, 0.25],
  [0.75, 0.25],
  [0.75, 0.75],
  [0.25, 0.75],
];

export function NewShapeBar({ newShape, fault, onChange, onFinish }: Props) {
  const { kind, name, points } = newShape;
  return (
    <div className="row settings-tools">
      {kind === "zone" ? (
        <input
          aria-label={t("areas.zoneName")}
          aria-invalid={fault ? true : undefined}
          value={name}
          autoCapitalize="none"
          onFocus={({ target }) => target.select()}
          onChange={({ target }) => onChange({ ...newShape, name: target.value.replaceAll(" ", "_") })}
        />
      ) : (
        <strong>{t(`areas.${kind}`)}</strong>
      )}
      <span className="spring bad" role="status">
        {fault}
      </span>
      <div className="row">
        {/* One button for both, so that the picture stays where it is when the first corner is set. */}
        <Button
          className="settings-helper"
          onClick={() => (points.length > 0 ? onChange({ ...newShape, points: points.slice(0, -1) }) : onFinish(rectangle))}
        >
          {t(points.length > 0 ? "areas.undo" : "areas.rectangle")}
        </Button>
        <Button kind="quiet" onClick={() => onChange(undefined)}>
          {t("areas.cancel")}
        </Button>
        <Button kind="primary" disabled={points.length < 3 || fault !== undefined} onClick={() => onFinish(points)}>
          {t("areas.done")}
        </Button>
      </div>
    </div>
  );
}
