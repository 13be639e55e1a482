import { useApiQuery } from "../api/queries";
import { Loaded, Notice, Page, Tabs } from "../kit";
import { linkTo, useRoute } from "../shell/route";
import { Alerts } from "./Alerts";
import { Cameras } from "./Cameras";
import { ConfigProblems } from "./ConfigProblems";
import { HeldDeletions } from "./HeldDeletions";
import { Log } from "./Log";
import { Detectors, Services } from "./Services";
import { Storage } from "./Storage";
import { t } from "./strings";
import "./system.css";
import { spanOf } from "./units";

const tabs = [
  { id: "state", label: t("tabs.state"), href: linkTo("system") },
  { id: "log", label: t("tabs.log"), href: linkTo(["system", "log"]) },
];

export default function System() {
  const current = useRoute().parts[0] === "log" ? "log" : "state";
  return (
    <Page title={t("title")} tools={<Tabs label={t("sections")} current={current} tabs={tabs} />}>
      {current === "log" ? <Log /> : <Overview />}
    </Page>
  );
}

function Overview() {
  const system = useApiQuery("/api/system", { pollSeconds: 3 });
  const held = useApiQuery("/api/system/held", { pollSeconds: 3 });
  const deletions = held.error ? [] : (held.data ?? []);
  // A held deletion is a fault too, but has a card of its own.
  const hasCard = (fault: string) => deletions.some(({ id }) => fault.includes(id));
  // Old figures must not pass for the present ones.
  const fresh = system.error ? { ...system, data: undefined } : system;
  return (
    <Loaded from={fresh}>
      {(report) => (
        <>
          <HeldDeletions held={deletions} />
          {report.faults.filter((fault) => !hasCard(fault)).map((fault) => (
            <Notice key={fault} tone="bad">
              {fault}
            </Notice>
          ))}
          <ConfigProblems />
          <Alerts cameras={report.cameras} />
          <Storage volumes={report.volumes} />
          <Cameras cameras={report.cameras} />
          <div className="system-pair">
            <Detectors devices={report.detectors} model={report.model} />
            <Services services={report.services} />
          </div>
          <p className="muted">{t("running", { version: report.version, length: spanOf(report.uptime) })}</p>
        </>
      )}
    </Loaded>
  );
}
