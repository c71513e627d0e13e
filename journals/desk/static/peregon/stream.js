// A shared worker: one event stream for all tabs, since a browser allows six connections a host.

const SILENCE = 7000;
const RETRY = 1000;
const tabs = new Set();
let source, timer, state = { online: null };

function tell(message) {
  if ("online" in message) state = { online: message.online };
  for (const tab of tabs) tab.postMessage(message);
}

function expectSoon() {
  clearTimeout(timer);
  timer = setTimeout(lost, SILENCE);
}

function lost() {
  source.close();
  clearTimeout(timer);
  tell({ online: false });
  timer = setTimeout(connect, RETRY);
}

function connect() {
  source = new EventSource("/api/v1/events/stream");
  source.addEventListener("error", lost);
  source.addEventListener("ping", ({ data }) => {
    expectSoon();
    const { now, mark } = JSON.parse(data);
    tell({ online: true, now, mark });
  });
  source.addEventListener("message", ({ data }) => {
    expectSoon();
    const { seq, type, station, section } = JSON.parse(data);
    tell({ event: { seq, type, station, section } });
  });
  expectSoon();
}

function join(tab) {
  tabs.add(tab);
  tab.addEventListener("message", () => tabs.delete(tab));
  tab.start?.();
  if (state.online !== null) tab.postMessage(state);
}

// Where there are no shared workers, each tab runs this file as a worker of its own.
if ("onconnect" in self) self.addEventListener("connect", ({ ports }) => join(ports[0]));
else join(self);
connect();
