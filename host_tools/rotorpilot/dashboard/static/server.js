// Requests to `rotorpilot dashboard`.

import { remembered } from "./dom.js";

let token = remembered("token");

function takeToken() {
  if (!location.hash) return;
  token = remembered("token", location.hash.slice(1).replace(/[^\w-]/g, ""));
  history.replaceState(null, "", "/"); // so that sharing the page does not share the helm
}
takeToken();
addEventListener("hashchange", takeToken);

export async function ask(path, timeoutMillis, body) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), timeoutMillis);
  try {
    const response = await fetch(`/api/${path}`, {
      method: body ? "POST" : "GET",
      headers: { "Content-Type": "application/json", Authorization: `Bearer ${token}` },
      body: body && JSON.stringify(body),
      signal: abort.signal,
    });
    const isJson = response.headers.get("Content-Type").startsWith("application/json");
    return isJson ? await response.json() : { accepted: false, message: await response.text() };
  } finally {
    clearTimeout(timer);
  }
}
