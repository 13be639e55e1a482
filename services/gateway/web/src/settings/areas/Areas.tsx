import { Plus, Trash2 } from "lucide-react";
import { useEffect, useState } from "react";
import { path } from "../../api/client";
import { Badge, Button, Card } from "../../kit";
import { useConfig, useStats } from "../../shell/context";
import { useDraft } from "../draft";
import type { Setting } from "../schema";
import { t } from "../strings";
import { hasName } from "../values";
import "./areas.css";
import { Canvas } from "./Canvas";
import { type NewShape, NewShapeBar } from "./NewShapeBar";
import type { Point } from "./outlines";
import { freeName, type Kind, Shapes } from "./shapes";
import { ZoneForm } from "./ZoneForm";

const retryMs = 1500;

const adders = [
  ["zone", "areas.addZone"],
  ["motion", "areas.addMotion"],
  ["object", "areas.addObject"],
] as const;

/** A camera's zones and masks, on its picture. `first` is the id of the one to start with. */
export function Areas({ camera, first }: { camera: Setting; first?: string }) {
  const detect = useConfig().cameras[camera.key]?.detect;
  const state = useStats()?.cameras[camera.key];
  const [picture, setPicture] = useState<{ ratio?: number; failed?: boolean }>({});
  const [attempts, setAttempts] = useState(0);
  const [selectedId, setSelectedId] = useState(first);
  const [corner, setCorner] = useState<number>();
  const [newShape, setNewShape] = useState<NewShape>();
  const size = { width: detect?.width ?? state?.video?.width ?? 1280, height: detect?.height ?? state?.video?.height ?? 720 };
  const shapes = new Shapes(useDraft(), camera.path, size);
  const all = shapes.all;
  const selected = all.find(({ id }) => id === selectedId);
  const fault = newShape?.kind !== "zone" ? undefined : nameFault(newShape.name, shapes.zoneNames);

  // A camera that was just added gives its first picture within seconds.
  useEffect(() => {
    if (!picture.failed) return;
    const timer = setTimeout(() => setAttempts((count) => count + 1), retryMs);
    return () => clearTimeout(timer);
  }, [picture]);

  function select(id: string | undefined) {
    setSelectedId(id);
    setCorner(undefined);
  }

  function start(kind: Kind) {
    select(undefined);
    setNewShape({ kind, name: freeName("zone", shapes.zoneNames), points: [] });
  }

  function finish(points: Point[]) {
    if (!newShape || fault || points.length < 3) return;
    select(shapes.add(newShape.kind, newShape.name, points));
    setNewShape(undefined);
  }

  function removeCorner(index: number) {
    if (selected && selected.points.length > 3) selected.move(selected.points.toSpliced(index, 1));
    setCorner(undefined);
  }

  return (
    <>
      <Card>
        {newShape ? (
          <NewShapeBar newShape={newShape} fault={fault} onChange={setNewShape} onFinish={finish} />
        ) : (
          <div className="row settings-tools">
            {adders.map(([kind, label]) => (
              <Button key={kind} icon={Plus} onClick={() => start(kind)}>
                {t(label)}
              </Button>
            ))}
          </div>
        )}
        <Canvas
          shapes={all}
          selected={selected}
          newShape={newShape}
          ratio={picture.ratio ?? size.width / size.height}
          onSelect={select}
          onSketch={(point) => newShape && setNewShape({ ...newShape, points: [...newShape.points, point] })}
          onClose={() => finish(newShape?.points ?? [])}
          onCorner={setCorner}
          onRemoveCorner={removeCorner}
        >
          <img
            key={attempts}
            src={path`api/${camera.key}/latest.jpg?h=720`}
            alt=""
            hidden={picture.failed}
            onLoad={({ currentTarget }) => setPicture({ ratio: currentTarget.naturalWidth / currentTarget.naturalHeight })}
            onError={() => setPicture({ failed: true })}
          />
          {picture.failed && <p>{t("areas.noPicture")}</p>}
        </Canvas>
        <p className="muted">{t(newShape ? "areas.drawHint" : selected ? "areas.editHint" : "areas.intro")}</p>
        {all.length > 0 && !newShape && (
          <div className="row" role="group" aria-label={t("areas.list")}>
            {all.map(({ id, kind, title }) => (
              <Button
                key={id}
                className="settings-shape"
                data-kind={kind}
                aria-pressed={id === selectedId}
                onClick={() => select(id)}
              >
                {title}
              </Button>
            ))}
          </div>
        )}
      </Card>
      {selected && (
        <Card
          title={selected.title}
          hint={selected.inherited && <Badge>{t("form.inherited")}</Badge>}
          actions={
            <>
              {corner !== undefined && selected.points.length > 3 && (
                <Button onClick={() => removeCorner(corner)}>{t("areas.removeCorner")}</Button>
              )}
              <Button
                icon={Trash2}
                onClick={() => {
                  selected.remove();
                  select(undefined);
                }}
              >
                {t("form.remove")}
              </Button>
            </>
          }
        >
          {selected.zone && <ZoneForm key={selected.id} camera={camera} name={selected.zone} />}
        </Card>
      )}
    </>
  );
}

function nameFault(name: string, taken: string[]): string | undefined {
  return !/^[\w-]{1,64}$/.test(name) ? t("areas.badName") : hasName(taken, name) ? t("form.nameTaken") : undefined;
}
