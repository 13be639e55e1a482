import type { Camera } from "../shell/context";
import { useNames } from "../shell/names";
import { cornersOf } from "../video/box";

const colours = ["#5cc8ff", "#b49bff", "#5fe0b0", "#ff9ccb"];

export function Zones({ camera }: { camera: Camera }) {
  const names = useNames();
  return Object.entries(camera.zones).map(([name, zone], index) => {
    const corners = cornersOf(zone.coordinates, camera.detect);
    const middle = (axis: 0 | 1) => `${(100 * corners.reduce((sum, corner) => sum + corner[axis], 0)) / corners.length}%`;
    return (
      <div key={name} className="live-zone" style={{ color: colours[index % colours.length] }}>
        <svg viewBox="0 0 1 1" preserveAspectRatio="none" aria-hidden="true">
          <polygon points={corners.join(" ")} />
        </svg>
        <span style={{ left: middle(0), top: middle(1) }}>{names.zone(camera.name, name)}</span>
      </div>
    );
  });
}
