import { translator } from "../i18n";
import strings from "../locales/en/video.json";

export const t = translator(strings);
