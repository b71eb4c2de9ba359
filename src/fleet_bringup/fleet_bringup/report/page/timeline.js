// Behind the scrubber: how many robots are in each state, over the whole run.

function drawTimeline(run, canvas) {
  const width = (canvas.width = canvas.clientWidth * devicePixelRatio);
  const height = (canvas.height = canvas.clientHeight * devicePixelRatio);
  const pen = canvas.getContext("2d");
  pen.globalAlpha = 0.7;
  for (let x = 0; x < width; x++) {
    const frame = run.frameAt(run.begin + ((run.end - run.begin) * x) / width);
    const counts = STATES.map(() => 0);
    run.robots.forEach((_, robot) => counts[run.states[robot * run.frames + frame]]++);
    let top = height;
    counts.forEach((count, state) => {
      const share = (height * count) / run.robots.length;
      pen.fillStyle = STATES[state].colour;
      pen.fillRect(x, (top -= share), 1, share);
    });
  }
}
