import { useMutation } from "@tanstack/react-query";
import { Radar } from "lucide-react";
import { type SyntheticEvent, useState } from "react";
import { api, type Reply } from "../api/client";
import { Button, Field, Notice, Select } from "../kit";
import type { Streams } from "./connectionTest";
import { t } from "./strings";

type OnvifStreams = Reply<"/api/onvif/streams", "post">["streams"];

const timeoutMs = 65_000;

export function ByOnvif({ onChoose }: { onChoose: (streams: Streams) => void }) {
  const [login, setLogin] = useState({ address: "", user: "", password: "" });
  const [offered, setOffered] = useState<OnvifStreams>([]);
  const [chosen, setChosen] = useState<Streams>({ main: "", sub: "" });
  const search = useMutation({ mutationFn: () => api.post("/api/onvif/discover") });
  const listing = useMutation({
    mutationFn: () => api.post("/api/onvif/streams", { body: login, signal: AbortSignal.timeout(timeoutMs) }),
  });
  const found = search.data;
  const failure = (search.submittedAt > listing.submittedAt ? search : listing).error;

  function choose(streams: Streams) {
    const signIn = login.user && `${encodeURIComponent(login.user)}:${encodeURIComponent(login.password)}@`;
    const withLogin = (url: string) => url.replace("://", () => `://${signIn}`);
    setChosen(streams);
    onChoose({ main: withLogin(streams.main), sub: withLogin(streams.sub) });
  }

  function getStreams(event: SyntheticEvent) {
    event.preventDefault();
    listing.mutate(undefined, {
      onSuccess({ streams }) {
        setOffered(streams);
        choose(pairedWith(streams[0]?.url ?? "", streams));
      },
    });
  }

  const field = (key: keyof typeof login) => ({
    value: login[key],
    autoCapitalize: "none",
    onChange: ({ target }: { target: { value: string } }) => setLogin({ ...login, [key]: target.value }),
  });
  const options = offered.map(({ url, name, codec, width, height }) => ({
    value: url,
    label: `${name} · ${width}×${height} · ${codec.toUpperCase()}`,
  }));
  return (
    <form className="stack" onSubmit={getStreams}>
      <Button icon={Radar} busy={search.isPending} onClick={() => search.mutate()}>
        {t("search")}
      </Button>
      {found?.length === 0 && <Notice>{t("noneFound")}</Notice>}
      {found && found.length > 0 && (
        <div className="add-camera-found" role="group" aria-label={t("found")}>
          {found.map(({ address, host, name, model }) => (
            <button
              key={address}
              type="button"
              aria-pressed={address === login.address}
              onClick={() => setLogin({ ...login, address })}
            >
              <strong>{name || model || host}</strong>
              <span className="muted">{[model, host].filter(Boolean).join(" · ")}</span>
            </button>
          ))}
        </div>
      )}
      <Field label={t("address")} hint={t("addressHint")}>
        <input required placeholder="192.168.1.10" inputMode="url" {...field("address")} />
      </Field>
      <div className="add-camera-login">
        <Field label={t("user")}>
          <input autoComplete="off" {...field("user")} />
        </Field>
        <Field label={t("password")}>
          <input type="password" autoComplete="new-password" {...field("password")} />
        </Field>
      </div>
      <Button type="submit" busy={listing.isPending}>
        {t("getStreams")}
      </Button>
      {failure && <Notice tone="bad">{failure.message}</Notice>}
      {offered.length > 0 && (
        <>
          <Field label={t("mainStream")}>
            <Select value={chosen.main} options={options} onChange={(main) => choose(pairedWith(main, offered))} />
          </Field>
          <Field label={t("subStream")}>
            <Select
              value={chosen.sub}
              options={[{ value: "", label: t("sameStream") }, ...options.filter(({ value }) => value !== chosen.main)]}
              onChange={(sub) => choose({ ...chosen, sub })}
            />
          </Field>
        </>
      )}
    </form>
  );
}

/** For analysis, the smallest stream of the same picture that is still large enough, or else the next smaller. */
function pairedWith(main: string, offered: OnvifStreams): Streams {
  const recorded = offered.find(({ url }) => url === main);
  const smaller = offered.filter(({ source, width }) => source === recorded?.source && width < recorded.width);
  return { main, sub: (smaller.findLast(({ width }) => width >= 640) ?? smaller[0])?.url ?? "" };
}
