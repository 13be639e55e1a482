import { Button, Field } from "../kit";
import type { Streams } from "./connectionTest";
import { t } from "./strings";

interface Props {
  streams: Streams;
  busy?: boolean;
  onChange: (streams: Streams) => void;
  onTry: (streams: Streams) => void;
}

const asUrl = { inputMode: "url", autoComplete: "off", autoCapitalize: "none", spellCheck: false } as const;

export function ByUrl({ streams, busy, onChange, onTry }: Props) {
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        onTry(streams);
      }}
    >
      <Field label={t("url")} hint={t("urlHint")}>
        <input
          {...asUrl}
          required
          placeholder="rtsp://user:password@192.168.1.10/main"
          value={streams.main}
          onChange={({ target }) => onChange({ ...streams, main: target.value })}
        />
      </Field>
      <Field label={t("subUrl")} hint={t("subHint")}>
        <input {...asUrl} value={streams.sub} onChange={({ target }) => onChange({ ...streams, sub: target.value })} />
      </Field>
      <Button type="submit" busy={busy}>
        {t("showPicture")}
      </Button>
    </form>
  );
}
