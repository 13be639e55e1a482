import { percentOf, titleOf } from "../format";
import { placeOf } from "../video/box";
import type { SceneObject } from "./messages";

export function Boxes({ objects }: { objects: SceneObject[] }) {
  return objects.map(({ id, label, score, stationary, box }) => (
    <div
      key={id}
      className={stationary ? "live-box stationary" : "live-box"}
      data-caption={box[1] < 0.07 ? "below" : "above"}
      data-side={box[0] > 0.8 ? "right" : "left"}
      style={placeOf(box)}
    >
      <span>
        {titleOf(label)} {score > 0 && <small>{percentOf(score)}</small>}
      </span>
    </div>
  ));
}
