import { useState } from "react";
import { useApiQuery } from "../api/queries";
import { Card, Loaded, Notice, Page, Segmented } from "../kit";
import { FileNotice } from "../settings/FileNotice";
import { useCameras } from "../shell/context";
import { setQuery, useRoute } from "../shell/route";
import "./add-camera.css";
import { ByOnvif } from "./ByOnvif";
import { ByUrl } from "./ByUrl";
import { Naming } from "./Naming";
import { Preview } from "./Preview";
import { t } from "./strings";
import { type Streams, useTrial } from "./trial";

export default function AddCamera() {
  const file = useApiQuery("/api/config/file");
  const way = useRoute().query.by === "onvif" ? "onvif" : "url";
  const [streams, setStreams] = useState<Streams>({ main: "", sub: "" });
  const { trial, start } = useTrial(streams);
  const isFirst = useCameras().length === 0;
  const ways = [
    { value: "url", label: t("byUrl") },
    { value: "onvif", label: t("byOnvif") },
  ];

  function choose(chosen: Streams) {
    setStreams(chosen);
    start(chosen);
  }

  function changeWay(by: string) {
    setStreams({ main: "", sub: "" });
    setQuery({ by: by === "url" ? undefined : by });
  }

  return (
    <Page title={t("title")}>
      <Loaded from={file}>
        {(data) => (
          <>
            {isFirst && <Notice>{t("welcome")}</Notice>}
            <FileNotice file={data} />
            {data.syntax === "native" && (
              <div className="add-camera">
                <Card>
                  <Segmented label={t("how")} value={way} options={ways} onChange={changeWay} />
                  {way === "url" ? (
                    <ByUrl streams={streams} busy={trial?.busy} onChange={setStreams} onTry={choose} />
                  ) : (
                    <ByOnvif onChoose={choose} />
                  )}
                </Card>
                <Card>
                  <Preview trial={trial} />
                  <Naming file={data} streams={streams} failed={Boolean(trial?.main?.error ?? trial?.sub?.error)} />
                </Card>
              </div>
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}
