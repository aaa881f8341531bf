export { t } from "./instance";
export { say } from "./say";
