export { recording } from "./features/recording/node/feature.js";
export type { RecordingOptions } from "./features/recording/node/feature.js";
export { fakeClient } from "./testing/node/fake-client.js";
export type { FakeOperations } from "./testing/node/fake-client.js";
