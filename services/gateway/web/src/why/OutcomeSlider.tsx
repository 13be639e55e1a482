import { timeOf } from "../format";
import { type Outcome, windowSeconds } from "./analysis";
import { t } from "./strings";

const legend = ["unwatched", "quiet", "motion", "held", "alert", "mask", "zone"] as const;

/** The window's seconds, each coloured by how far things got in it, as a slider. */
export function OutcomeSlider(props: { start: number; second: number; outcomes: Outcome[]; onChange: (second: number) => void }) {
  const { start, second, outcomes, onChange } = props;
  return (
    <div className="why-strip">
      <div>
        <svg viewBox={`0 0 ${windowSeconds} 1`} preserveAspectRatio="none" aria-hidden>
          {outcomes.map((outcome, index) => (
            <rect key={index} data-kind={outcome} x={index} width={1} height={1} />
          ))}
        </svg>
        <input
          type="range"
          aria-label={t("scrub")}
          aria-valuetext={timeOf(second)}
          min={0}
          max={windowSeconds - 1}
          value={second - start}
          onChange={({ target }) => onChange(start + target.valueAsNumber)}
        />
      </div>
      <p className="muted">
        <span>{timeOf(start)}</span>
        <span>{timeOf(start + windowSeconds)}</span>
      </p>
      <ul className="row muted">
        {legend.map((kind) => (
          <li key={kind} data-kind={kind}>
            {t(`legend.${kind}`)}
          </li>
        ))}
      </ul>
    </div>
  );
}
