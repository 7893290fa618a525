// Follows a planning job. Once it has ended, the same address gives its result or its fault.
const bar = document.getElementById("progress");
const doing = document.getElementById("doing");

async function follow() {
  try {
    const answer = await fetch(`/api/planning/jobs/${bar.dataset.job}`);
    const job = answer.ok ? await answer.json() : null;
    if (answer.status === 401 || (job && !["waiting", "running"].includes(job.state))) {
      location.replace(location.pathname);
      return;
    }
    if (job?.share) bar.value = job.share;
    if (job?.doing && job.doing !== doing.textContent) doing.textContent = job.doing;
  } catch {
    doing.textContent = "The service does not answer. The job goes on when it is back.";
  }
  setTimeout(follow, 400);
}

follow();
