// Samples come from the server, or in an offline page from the data stored in the page.

const DATA = JSON.parse(document.getElementById("data").textContent);

/** Sends a request. If the server refuses it, throws an error with the server's message. */
async function post(path, choice, signal) {
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(choice), signal };
  const response = await fetch(path, request).catch(() => {
    throw new Error(signal?.aborted ? "The export was cancelled." : "The lab has stopped. Start wavefield lab again, and open its new address.");
  });
  if (!response.ok) throw new Error((await response.json()).error);
  return response;
}

async function answerFor(bench, stops) {
  try {
    const answer = DATA.answers ? DATA.answers[stops.join()] : await (await post("sample", { bench, stops })).json();
    return answer.error ? answer : { ...answer, sample: await unpacked(answer.sample, answer.gain, DATA.arrays) };
  } catch (error) {
    return { error: error.message };
  }
}

/** Asks the server for a file, and saves it as a download. */
async function download(path, choice, name, signal) {
  const href = URL.createObjectURL(await (await post(path, choice, signal)).blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

let busyTasks = 0;

/**
 * Wraps an asynchronous task, such as a request for the present settings, so that only one runs at a time. Calls that
 * arrive meanwhile cause one more run. The page is marked as busy until the last run ends.
 */
function oneAtATime(task) {
  let isStale = false;
  let isRunning = false;
  return async () => {
    isStale = true;
    if (isRunning) return;
    isRunning = true;
    document.body.ariaBusy = String(++busyTasks > 0);
    try {
      while (isStale) {
        isStale = false;
        await task();
      }
    } finally {
      isRunning = false;
      document.body.ariaBusy = String(--busyTasks > 0);
    }
  };
}
