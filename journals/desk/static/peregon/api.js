// Commands to the REST API.

const ATTEMPTS = 3;
const PATIENCE = 8000;

const csrfToken = () => /(?:^|; )csrftoken=([^;]+)/.exec(document.cookie)?.[1] ?? "";

export const newKey = () =>
  [...crypto.getRandomValues(new Uint32Array(4))].map((part) => part.toString(36)).join("-");

// Gives {ok, status, body}; status 0 means no answer came. Retries share the key, so the
// server makes one entry however many of them arrive.
export async function post(path, body, key = newKey(), patience = PATIENCE) {
  for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
    try {
      const response = await fetch(`/api/v1${path}`, {
        method: "POST",
        headers: {
          "Content-Type": "application/json",
          "Idempotency-Key": key,
          "X-CSRFToken": csrfToken(),
        },
        body: JSON.stringify(body),
        signal: AbortSignal.timeout(patience),
      });
      return { ok: response.ok, status: response.status, body: await response.json() };
    } catch {
      await new Promise((resume) => setTimeout(resume, 300));
    }
  }
  return { ok: false, status: 0, body: {} };
}
