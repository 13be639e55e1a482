import { LayoutGrid, VideoOff } from "lucide-react";
import { useMemo } from "react";
import { Empty, Menu, Page, Select, Switch, Tabs } from "../kit";
import { useCameras } from "../shell/context";
import { useNames } from "../shell/names";
import { linkTo, setQuery, useRoute } from "../shell/route";
import { Exports } from "./Exports";
import { HistoryPlayer } from "./HistoryPlayer";
import { t } from "./strings";
import "./history.css";

const mostTogether = 6;

export default function History() {
  const { parts, query } = useRoute();
  const all = useCameras();
  const asked = query.camera || (all.find(({ enabled }) => enabled) ?? all[0])?.name;
  const cameras = useMemo(() => [...new Set(asked?.split(",").filter(Boolean))].slice(0, mostTogether), [asked]);
  const exports = parts[0] === "exports";

  const tabs = [
    { id: "timeline", label: t("timeline"), href: linkTo("history", query) },
    { id: "exports", label: t("exports.title"), href: linkTo(["history", "exports"], query) },
  ];
  return (
    <Page
      title={t("title")}
      layout={exports ? "wide" : "fill"}
      tools={!exports && cameras.length > 0 && <CameraChoice chosen={cameras} />}
      actions={<Tabs label={t("title")} tabs={tabs} current={exports ? "exports" : "timeline"} />}
    >
      {exports ? (
        <Exports />
      ) : cameras.length > 0 ? (
        <HistoryPlayer cameras={cameras} />
      ) : (
        <Empty icon={VideoOff} title={t("noCameras")} />
      )}
    </Page>
  );
}

function CameraChoice({ chosen }: { chosen: string[] }) {
  const names = useNames();
  const [first = "", ...others] = chosen;
  // The footage of a camera that has left the config still plays.
  const options = [...new Set([...useCameras().map(({ name }) => name), ...chosen])].map((value) => ({
    value,
    label: names.camera(value),
  }));
  const choose = (cameras: string[]) => setQuery({ camera: [...new Set(cameras)].join() });

  return (
    <>
      <Select
        className="history-camera"
        aria-label={t("camera")}
        value={first}
        options={options}
        onChange={(camera) => choose([camera, ...others])}
      />
      {options.length > 1 && (
        <Menu label={t("together")} icon={LayoutGrid}>
          {options.map(({ value, label }) => (
            <Switch
              key={value}
              label={label}
              checked={chosen.includes(value)}
              disabled={chosen.length === (chosen.includes(value) ? 1 : mostTogether)}
              onChange={(on) => choose(on ? [...chosen, value] : chosen.filter((camera) => camera !== value))}
            />
          ))}
        </Menu>
      )}
    </>
  );
}
