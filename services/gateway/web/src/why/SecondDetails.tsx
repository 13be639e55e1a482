import { useApiQuery } from "../api/queries";
import { timeOf, titleOf } from "../format";
import { Card } from "../kit";
import { AlertStatusBadge, AlertStatusText } from "../shell/AlertStatus";
import { type Camera, useStats } from "../shell/context";
import { type Analysis, type Outcome, outcomesOf, summaryOf, windowSeconds } from "./analysis";
import { AnnotatedFrame } from "./AnnotatedFrame";
import { explainNothingSeen } from "./explanations";
import { OutcomeSlider } from "./OutcomeSlider";
import { t } from "./strings";
import { Verdict, VerdictBadge } from "./Verdict";

interface Props {
  camera: Camera;
  analysis: Analysis;
  start: number;
  second: number;
  onChange: (second: number) => void;
}

/** One second in full, beside the minutes around it. */
export function SecondDetails({ camera, analysis, start, second, onChange }: Props) {
  const outcomes = outcomesOf(analysis, start);
  const objects = analysis.objects.filter(({ time }) => Math.floor(time) === second);
  const motion = analysis.motion.filter(({ time }) => time === second);
  const summary = summaryOf(analysis.objects);
  const answer = useStats()?.cameras[camera.name]?.alerts;
  return (
    <div className="why">
      <div className="stack">
        <AnnotatedFrame camera={camera} time={objects[0]?.time ?? second + 0.5} objects={objects} motion={motion} />
        <OutcomeSlider start={start} second={second} outcomes={outcomes} onChange={onChange} />
      </div>
      <div className="stack">
        {answer && (
          <Card title={t("wouldTell")} actions={<AlertStatusBadge answer={answer} />}>
            <div className="why-answer">
              <AlertStatusText answer={answer} camera={camera.name} />
            </div>
          </Card>
        )}
        <Card title={t("thisSecond", { time: timeOf(second) })}>
          {objects.length === 0 ? (
            <NothingSeen camera={camera} second={second} outcome={outcomes[second - start] ?? "unwatched"} />
          ) : (
            <ul className="why-list">
              {objects.map((seen, index) => (
                <Verdict key={index} seen={seen} number={index + 1} camera={camera.name} />
              ))}
            </ul>
          )}
        </Card>
        <Card title={t("around", { from: timeOf(start), to: timeOf(start + windowSeconds) })} hint={t("kept")}>
          {summary.length === 0 && <p>{t("nothingAround")}</p>}
          <ul className="why-list">
            {summary.map(({ first, seconds }) => (
              <li key={`${first.label}/${first.verdict}`}>
                <button type="button" className="row" onClick={() => onChange(Math.floor(first.time))}>
                  <strong className="spring">{titleOf(first.label)}</strong>
                  <VerdictBadge seen={first} />
                  <span className="muted">{t("howLong", { count: seconds, time: timeOf(first.time) })}</span>
                </button>
              </li>
            ))}
          </ul>
        </Card>
      </div>
    </div>
  );
}

function NothingSeen({ camera, second, outcome }: { camera: Camera; second: number; outcome: Outcome }) {
  const gaps = useApiQuery("/api/{camera}/recordings/gaps", {
    path: { camera: camera.name },
    query: { after: second, before: second + 1 },
    enabled: outcome === "unwatched",
  });
  return <p>{explainNothingSeen(outcome, camera, gaps.data?.[0]?.reason)}</p>;
}
