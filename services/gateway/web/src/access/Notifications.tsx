import { useMutation } from "@tanstack/react-query";
import { BellOff, Pencil, Plus, Send } from "lucide-react";
import { api, type Reply } from "../api/client";
import type { NotificationRule } from "../api/config";
import { useApiQuery } from "../api/queries";
import { momentOf, titleOf } from "../format";
import { translator } from "../i18n";
import { Badge, Button, Card, type Column, Empty, LinkButton, Loaded, Notice, Switch, Table, toast, toastError } from "../kit";
import ownStrings from "../locales/en/notifications.json";
import { useConfig } from "../shell/context";
import { useNames } from "../shell/names";
import { linkTo } from "../shell/route";
import { t } from "./strings";

type Channel = Reply<"/api/notifications">["channels"][number];
type Message = Reply<"/api/notifications/messages">[number];
type Rule = NotificationRule & { name: string };

const ownText = translator(ownStrings);
const settings = linkTo(["settings", "notifications"]);

// The server gives a channel 45 seconds.
const testMs = 50_000;

const listOf = (names: string[], none: string) => names.map(titleOf).join(", ") || none;

const ruleColumns: Column<Rule>[] = [
  { title: t("name"), cell: ({ name }) => <strong>{name}</strong> },
  { title: t("notifications.on"), cell: ({ on }) => listOf(on, "") },
  { title: t("notifications.where"), cell: (rule) => <Scope rule={rule} /> },
  { title: t("notifications.when"), cell: ({ hours }) => hours.join(", ") || t("notifications.always") },
  { title: t("notifications.to"), cell: ({ channels }) => channels.join(", ") || t("all") },
];

const messageColumns: Column<Message>[] = [
  { title: t("audit.time"), cell: ({ time }) => momentOf(time) },
  { title: t("notifications.on"), cell: (message) => <Subject message={message} /> },
  { title: t("notifications.channel"), cell: ({ channel }) => channel },
  { title: t("notifications.state"), cell: (message) => <Outcome message={message} /> },
];

export function Notifications() {
  const state = useApiQuery("/api/notifications", { pollSeconds: 5 });
  const messages = useApiQuery("/api/notifications/messages", { query: { limit: 50 }, pollSeconds: 5 });
  const { notifications } = useConfig();
  const rules = Object.entries(notifications?.rules ?? {}).map(([name, rule]) => ({ ...rule, name }));
  const arm = useMutation({
    mutationFn: (value: boolean) => api.put("/api/notifications/armed", { body: { value } }),
    onError: toastError,
  });

  const channelColumns: Column<Channel>[] = [
    { title: t("name"), cell: ({ name }) => <strong>{name}</strong> },
    { title: t("notifications.kind"), cell: ({ kind }) => titleOf(kind) },
    { title: t("notifications.state"), cell: (channel) => <Health channel={channel} /> },
    { title: t("actions"), untitled: true, end: true, cell: ({ name }) => <TestButton name={name} /> },
  ];
  const edit = (
    <LinkButton icon={Pencil} href={settings}>
      {t("notifications.edit")}
    </LinkButton>
  );
  const addChannel = (
    <LinkButton kind="primary" icon={Plus} href={settings}>
      {t("notifications.addChannel")}
    </LinkButton>
  );
  const noChannels = (
    <Empty icon={BellOff} title={t("notifications.noChannels")} action={addChannel}>
      {t("notifications.noChannelsHint")}
    </Empty>
  );
  const noRules = <p className="muted">{t("notifications.noRules")}</p>;
  const noMessages = <p className="muted">{t("notifications.noRecent")}</p>;

  return (
    <Loaded from={state}>
      {({ armed, channels, mqtt, base_url: url, timezone: zone }) => (
        <>
          {mqtt?.error && <Notice tone="bad">{mqtt.error}</Notice>}
          <Card
            title={t("notifications.alerts")}
            hint={notifications?.faults === false ? ownText("faultsOff") : t("notifications.alertsHint")}
            actions={<Switch label={t("notifications.armed")} checked={armed} onChange={(value) => arm.mutate(value)} />}
          />
          <Card title={t("notifications.channels")} hint={channels.length > 0 && ownText("links", { url, zone })} actions={channels.length > 0 && edit}>
            <Table label={t("notifications.channels")} columns={channelColumns} rows={channels} keyOf={({ name }) => name} empty={noChannels} />
          </Card>
          <Card title={t("notifications.rules")} hint={rules.length > 0 && notifications?.faults && ownText("faultsWithoutRule")} actions={edit}>
            <Table label={t("notifications.rules")} columns={ruleColumns} rows={rules} keyOf={({ name }) => name} empty={noRules} />
          </Card>
          <Card title={t("notifications.recent")}>
            <Loaded from={messages}>
              {(rows) => <Table label={t("notifications.recent")} columns={messageColumns} rows={rows} keyOf={({ id }) => id} empty={noMessages} />}
            </Loaded>
          </Card>
        </>
      )}
    </Loaded>
  );
}

function Scope({ rule }: { rule: Rule }) {
  const names = useNames();
  return listOf([...rule.cameras.map(names.camera), ...rule.labels, ...rule.zones], t("all"));
}

function Health({ channel: { error, waiting } }: { channel: Channel }) {
  return (
    <>
      <Badge tone={error ? "bad" : "good"}>{t(error ? "notifications.failing" : "notifications.ready")}</Badge>{" "}
      {waiting > 0 && t("notifications.waiting", { count: waiting })}
      {error && <span className="muted access-line">{error}</span>}
    </>
  );
}

function Subject({ message: { type, camera, event_id: event } }: { message: Message }) {
  const names = useNames();
  const text = camera ? `${titleOf(type)}: ${names.camera(camera)}` : titleOf(type);
  return event ? <a href={linkTo("review", { event })}>{text}</a> : text;
}

function Outcome({ message: { state, attempts, error } }: { message: Message }) {
  return (
    <>
      <Badge tone={state === "sent" ? "good" : state === "waiting" || state === "summarised" ? "warn" : "bad"}>{titleOf(state)}</Badge>{" "}
      {attempts > 1 && t("notifications.tries", { count: attempts })}
      {error && state !== "sent" && <span className="muted access-line">{error}</span>}
    </>
  );
}

function TestButton({ name }: { name: string }) {
  const test = useMutation({
    mutationFn: () =>
      api.post("/api/notifications/channels/{name}/test", { path: { name }, signal: AbortSignal.timeout(testMs) }),
    onSuccess: () => toast(t("notifications.tested", { name })),
    onError: toastError,
  });
  return (
    <Button icon={Send} busy={test.isPending} aria-label={t("notifications.testOf", { name })} onClick={() => test.mutate()}>
      {t("notifications.test")}
    </Button>
  );
}
