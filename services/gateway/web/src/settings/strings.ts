import { translator } from "../i18n";
import strings from "../locales/en/settings.json";

export const t = translator(strings);
