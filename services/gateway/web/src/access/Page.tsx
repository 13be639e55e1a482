import { Page, Tabs } from "../kit";
import { linkTo, useRoute } from "../shell/route";
import "./access.css";
import { Audit } from "./Audit";
import { Notifications } from "./Notifications";
import { Stores } from "./Stores";
import { t } from "./strings";
import { Tokens } from "./Tokens";
import { Users } from "./Users";

const sections = { users: Users, tokens: Tokens, stores: Stores, audit: Audit, notifications: Notifications };
const ids = Object.keys(sections) as (keyof typeof sections)[];

export default function Access() {
  const { parts } = useRoute();
  const current = ids.find((id) => id === parts[0]) ?? "users";
  const tabs = ids.map((id) => ({ id, label: t(`tabs.${id}`), href: linkTo(["access", id]) }));
  const Section = sections[current];

  return (
    <Page title={t("title")} tools={<Tabs label={t("sections")} current={current} tabs={tabs} />}>
      <Section />
    </Page>
  );
}
