// Solves off the page's thread, so that the page stays live.
import load, { configure, plan } from "./module/csp_web.js";

const loaded = load();
const calls = {
  configure,
  plan: (request) => plan(request, (draft) => postMessage({ draft: JSON.parse(draft) })),
};

onmessage = async ({ data: { call, request } }) => {
  try {
    await loaded;
    postMessage({ answer: JSON.parse(calls[call](JSON.stringify(request))) });
  } catch (error) {
    postMessage({ error: error.message });
  }
};
