import { Trash2 } from "lucide-react";
import { useState } from "react";
import { api } from "../api/client";
import { useApiQuery } from "../api/queries";
import { momentOf } from "../format";
import { Button, Card, Confirm, LinkButton, Loaded, Page, Segmented, Table } from "../kit";
import { goTo, linkTo, setQuery, useRoute } from "../shell/route";
import { useNow } from "../useNow";
import { amountOf, type Node, type NodeEvent, seriesTitle } from "./node";
import { Plot } from "./Plot";
import { t } from "./strings";
import { Summary } from "./Summary";

const days = { day: 1, week: 7, month: 31, year: 365 };
const ranges = Object.keys(days) as (keyof typeof days)[];
const mostEvents = 200;
const refreshSeconds = 10;

export function Detail({ node }: { node: Node }) {
  const { query } = useRoute();
  const range = ranges.find((each) => each === query.range) ?? "day";
  // Each step asks for the period anew.
  const now = useNow(refreshSeconds);
  const [forgetting, setForgetting] = useState(false);
  const [path, after] = [{ node: node.id }, now - days[range] * 86400];
  const readings = useApiQuery("/api/nodes/{node}/readings", { path, query: { after, points: 360 }, keepPrevious: true });
  const newest = { after, readings: 0, limit: mostEvents };
  const events = useApiQuery("/api/nodes/{node}/events", { path, query: newest, keepPrevious: true });
  const sensors = node.latest.filter(({ value }) => value !== null);

  async function forget() {
    await api.delete("/api/nodes/{node}", { path });
    goTo("nodes", {}, { replace: true });
  }

  return (
    <Page
      title={node.name}
      tools={
        <Segmented
          label={t("range.title")}
          value={range}
          options={ranges.map((value) => ({ value, label: t(`range.${value}`) }))}
          onChange={(value) => setQuery({ range: value })}
        />
      }
      actions={
        <>
          <LinkButton href={linkTo("nodes")}>{t("all")}</LinkButton>
          <Button icon={Trash2} onClick={() => setForgetting(true)}>
            {t("forget")}
          </Button>
        </>
      }
    >
      <Summary node={node} />
      {sensors.length > 0 && (
        <Card title={t("readings")}>
          <Loaded from={readings}>
            {(all) =>
              sensors.map((sensor) => (
                <Plot
                  key={sensor.series}
                  title={seriesTitle(sensor)}
                  readings={all.find(({ series }) => series === sensor.series)?.readings ?? []}
                  from={after}
                  to={now + refreshSeconds}
                  format={(value) => amountOf(value, sensor.unit)}
                />
              ))
            }
          </Loaded>
        </Card>
      )}
      <Card title={t("events")} hint={events.data?.length === mostEvents && t("newest", { count: mostEvents })}>
        <Loaded from={events}>{(rows) => <Events node={node} rows={rows} />}</Loaded>
      </Card>
      {forgetting && (
        <Confirm
          title={t("forgetTitle", { node: node.name })}
          action={t("forget")}
          onConfirm={forget}
          onClose={() => setForgetting(false)}
        >
          {t("forgetText")}
        </Confirm>
      )}
    </Page>
  );
}

function Events({ node, rows }: { node: Node; rows: NodeEvent[] }) {
  function moment({ view, type, time }: NodeEvent) {
    const camera = type !== "Restart" && node.views.find(({ name }) => name === (view ?? ""))?.camera;
    if (!camera) return momentOf(time);
    return (
      <a className="nodes-moment" href={linkTo("history", { camera, time })}>
        {momentOf(time)}
      </a>
    );
  }

  return (
    <Table
      label={t("events")}
      rows={rows}
      keyOf={(row) => rows.indexOf(row)}
      empty={<p className="muted">{t("noEvents")}</p>}
      columns={[
        { title: t("column.time"), cell: moment },
        { title: t("column.type"), cell: ({ view, type }) => <span className="nodes-text">{[view, type].join(" ")}</span> },
        { title: t("column.text"), cell: ({ text }) => <span className="nodes-text">{text.replaceAll("|", " · ")}</span> },
      ]}
    />
  );
}
