import { CircleUser, Ellipsis, Keyboard, KeyRound, LogOut } from "lucide-react";
import { lazy, Suspense, useState } from "react";
import { api, session } from "../api/client";
import { attempt, Button, Menu, Segmented } from "../kit";
import { useProfile } from "./context";
import logo from "./egret.svg";
import { type PageEntry, pages } from "./pages";
import { goTo, linkTo } from "./route";
import { ShortcutList } from "./ShortcutList";
import { activeShortcuts, type Shortcut, useShortcuts } from "./shortcuts";
import { t } from "./strings";
import { themes, useTheme } from "./theme";

const PasswordDialog = lazy(() => import("../access/PasswordDialog"));

/** A rail at the side, or on a phone a bar at the bottom with the lesser pages in a menu. */
export function Navigation({ current }: { current?: PageEntry }) {
  const { admin, username } = useProfile();
  const [listed, setListed] = useState<Shortcut[]>();
  const [changing, setChanging] = useState(false);
  const allowed = pages.filter((page) => admin || !page.admin);
  const main = allowed.filter((page) => page.place === "main");
  const more = allowed.filter((page) => page.place === "more");

  const help = { keys: ["?"], label: t("shortcuts.show"), run: () => setListed(listed ? undefined : activeShortcuts()) };
  useShortcuts([help], { inDialog: true });
  useShortcuts([
    ...main.map(({ id, title }, index) => ({
      keys: [`${index + 1}`],
      label: t("shortcuts.goTo", { page: title }),
      run: () => goTo(id),
    })),
    help,
  ]);

  const link = ({ id, title, Icon, load }: PageEntry, className: string) => (
    <a
      key={id}
      className={className}
      href={linkTo(id)}
      aria-current={id === (current?.parent ?? current?.id) ? "page" : undefined}
      onPointerEnter={() => void load().catch(() => undefined)}
    >
      <Icon />
      <span>{title}</span>
    </a>
  );

  return (
    <nav className="rail" aria-label={t("pages")}>
      <img className="wide-only" src={logo} alt="" width="36" height="36" />
      {main.map((page) => link(page, "stop"))}
      <span className="spring wide-only" />
      {more.map((page) => link(page, "stop wide-only"))}
      <Menu label={t("account")} icon={CircleUser} className="stop wide-only" captioned>
        <Account onPassword={() => setChanging(true)} onHelp={help.run} />
      </Menu>
      <Menu label={t("more")} icon={Ellipsis} className="stop narrow-only" captioned>
        {more.map((page) => link(page, "button quiet"))}
        <Account onPassword={() => setChanging(true)} />
      </Menu>
      {listed && <ShortcutList shortcuts={listed} onClose={() => setListed(undefined)} />}
      <Suspense>{changing && <PasswordDialog username={username} onClose={() => setChanging(false)} />}</Suspense>
    </nav>
  );
}

function Account({ onHelp, onPassword }: { onHelp?: () => void; onPassword: () => void }) {
  const { username, can_change_password: hasPassword, logout_url: logoutUrl } = useProfile();
  const [theme, setTheme] = useTheme();
  const options = themes.map((value) => ({ value, label: t(`theme.${value}`) }));

  return (
    <>
      <Segmented label={t("theme.title")} value={theme} options={options} onChange={setTheme} />
      {onHelp && (
        <Button kind="quiet" icon={Keyboard} onClick={onHelp}>
          {t("shortcuts.title")}
        </Button>
      )}
      {username !== "anonymous" && <p className="muted">{t("signedInAs", { name: username })}</p>}
      {hasPassword && (
        <Button kind="quiet" icon={KeyRound} onClick={onPassword}>
          {t("changePassword")}
        </Button>
      )}
      {(hasPassword || logoutUrl) && (
        <Button kind="quiet" icon={LogOut} onClick={() => (logoutUrl ? location.assign(logoutUrl) : void attempt(signOut))}>
          {t("signOut")}
        </Button>
      )}
    </>
  );
}

async function signOut() {
  await api.post("/api/logout");
  session.dispatchEvent(new Event("expired"));
}
