import { ChevronLeft, ChevronRight, Play, VideoOff } from "lucide-react";
import { useState } from "react";
import { useApiQuery } from "../api/queries";
import { fieldOf } from "../format";
import { Button, Empty, IconButton, LinkButton, Loaded, Page, Select } from "../kit";
import { type Camera, useCameras } from "../shell/context";
import { linkTo, setQuery, useRoute } from "../shell/route";
import { windowSeconds } from "./analysis";
import { SecondDetails } from "./SecondDetails";
import { t } from "./strings";
import "./why.css";

// What was seen, and its footage, take a few seconds to be stored.
const latest = () => Math.floor(Date.now() / 1000) - 6;

export default function Why() {
  const cameras = useCameras();
  const { query } = useRoute();
  const camera = cameras.find(({ name }) => name === query.camera) ?? cameras[0];
  if (camera) return <CameraPage camera={camera} cameras={cameras} time={Number(query.time)} />;
  return (
    <Page title={t("title")}>
      <Empty icon={VideoOff} title={t("noCameras")} />
    </Page>
  );
}

function CameraPage({ camera, cameras, time }: { camera: Camera; cameras: Camera[]; time: number }) {
  const [opened] = useState(latest);
  const second = time > 0 && time < 1e11 ? Math.floor(time) : opened;
  const start = second - (second % windowSeconds);
  const analysis = useApiQuery("/api/{camera}/why", {
    path: { camera: camera.name },
    query: { after: start, before: start + windowSeconds },
    pollSeconds: start + windowSeconds > opened - 30 ? 4 : undefined,
  });
  const show = (next: number) => setQuery({ camera: camera.name, time: Math.min(next, latest()) });

  const tools = (
    <>
      <Select
        aria-label={t("camera")}
        value={camera.name}
        options={cameras.map(({ name, title }) => ({ value: name, label: title }))}
        onChange={(name) => setQuery({ camera: name, time: second })}
      />
      <Button onClick={() => show(Infinity)}>{t("now")}</Button>
      <div className="row">
        <IconButton icon={ChevronLeft} label={t("earlier")} onClick={() => show(second - windowSeconds)} />
        <input
          type="datetime-local"
          step={1}
          aria-label={t("moment")}
          value={fieldOf(second)}
          onChange={({ target }) => target.value && setQuery({ time: new Date(target.value).getTime() / 1000 })}
        />
        <IconButton icon={ChevronRight} label={t("later")} onClick={() => show(second + windowSeconds)} />
      </div>
    </>
  );
  const play = (
    <LinkButton icon={Play} href={linkTo("history", { camera: camera.name, time: second })}>
      {t("play")}
    </LinkButton>
  );
  return (
    <Page title={t("title")} layout="wide" tools={tools} actions={play}>
      <Loaded from={analysis}>
        {(data) => <SecondDetails camera={camera} analysis={data} start={start} second={second} onChange={show} />}
      </Loaded>
    </Page>
  );
}
