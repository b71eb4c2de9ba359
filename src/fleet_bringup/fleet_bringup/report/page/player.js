// Time and the controls. `replay.html#t=12.5&robot=robot_7` opens paused at that moment.

function clockText(seconds) {
  const tenths = Math.round(seconds * 10);
  const [hours, minutes] = [Math.floor(tenths / 36000), Math.floor(tenths / 600) % 60];
  const rest = ((tenths % 600) / 10).toFixed(1).padStart(4, "0");
  return hours ? `${hours}:${String(minutes).padStart(2, "0")}:${rest}` : `${minutes}:${rest}`;
}

class Player {
  constructor(run) {
    this.run = run;
    this.time = run.begin;
    this.selected = -1;
    this.floor = new Floor(run, byId("floor"));
    this.panel = new Panel(run, {
      select: (robot) => this.select(robot),
      seek: (time) => this.pauseAt(time),
      mark: (cell) => this.mark(cell),
    });
    Object.assign(byId("scrub"), { min: run.begin, max: run.end });
    if (!run.smooth) {
      byId("notice").textContent =
        `A long run: one frame every ${duration(run.gap)}. poses.csv has every pose.`;
    }
    this.listenToControls();
    this.listenToFloor();
    this.layOut();
    this.followLink();
  }

  followLink() {
    const link = new URLSearchParams(location.hash.slice(1));
    this.select(this.run.robots.findIndex(({ name }) => name === link.get("robot")));
    if (link.has("t")) this.pauseAt(this.run.begin + (Number(link.get("t")) || 0));
    else this.play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
  }

  listenToControls() {
    byId("play").onclick = () => this.play(!this.playing);
    byId("scrub").oninput = ({ target }) => this.pauseAt(Number(target.value));
    byId("robot").onchange = ({ target }) => this.select(Number(target.value));
    byId("layers").onchange = () => this.draw();
    byId("fit").onclick = window.onresize = () => this.layOut();
    window.onhashchange = () => this.followLink();
    window.onkeydown = (event) => {
      const step = Math.max(this.run.gap, event.shiftKey ? 5 : 0.5);
      const action = {
        " ": () => this.play(!this.playing),
        ArrowLeft: () => this.pauseAt(this.time - step),
        ArrowRight: () => this.pauseAt(this.time + step),
        Escape: () => this.select(-1),
      }[event.key];
      const ownKey = event.key === " " && event.target.matches("button, select, [type=checkbox]");
      if (!action || ownKey || event.altKey || event.metaKey) return;
      event.preventDefault();
      action();
    };
  }

  listenToFloor() {
    const { floor } = this;
    let dragged = 0;
    floor.canvas.onpointerdown = () => (dragged = 0);
    floor.canvas.onpointermove = ({ buttons, movementX, movementY }) => {
      if (!buttons) return;
      dragged += Math.hypot(movementX, movementY);
      floor.left += movementX;
      floor.top += movementY;
      this.draw();
    };
    floor.canvas.onclick = ({ offsetX, offsetY }) => {
      if (dragged < 5) this.select(floor.robotAt(this.run.moment(this.time), offsetX, offsetY));
    };
    floor.canvas.onwheel = (event) => {
      event.preventDefault();
      floor.zoom(Math.exp(-event.deltaY / 500), event.offsetX, event.offsetY);
      this.draw();
    };
  }

  layOut() {
    this.floor.fit();
    this.draw();
    drawTimeline(this.run, byId("chart"));
  }

  select(robot) {
    byId("robot").value = this.selected = robot;
    this.marked = null;
    this.draw();
  }

  mark(cell) {
    this.marked = cell;
    byId("show-hot").checked = true;
    this.draw();
  }

  pauseAt(time) {
    this.play(false);
    this.time = Math.min(Math.max(time, this.run.begin), this.run.end);
    this.draw();
  }

  play(playing) {
    this.playing = playing;
    byId("play").textContent = playing ? "Pause" : "Play";
    cancelAnimationFrame(this.request);
    if (!playing) return;
    if (this.time >= this.run.end) this.time = this.run.begin;
    let before;
    const tick = (now) => {
      // A hidden tab gets no frames, and must not skip ahead when it is shown again.
      this.time += Math.min((now - (before ?? now)) / 1000, 0.5) * Number(byId("speed").value);
      before = now;
      if (this.time >= this.run.end) return this.pauseAt(this.run.end);
      this.draw();
      this.request = requestAnimationFrame(tick);
    };
    this.request = requestAnimationFrame(tick);
  }

  draw() {
    const { run, time, selected, marked } = this;
    const moment = run.moment(time);
    const [goals, trails, hot] = ["goals", "trails", "hot"].map((id) => byId(`show-${id}`).checked);
    this.floor.draw(moment, { selected, marked, goals, trails, hot });
    this.panel.update(moment, selected);
    byId("scrub").value = time;
    byId("clock").textContent = [time, run.end].map((t) => clockText(t - run.begin)).join(" / ");
  }
}

Run.load()
  .then((run) => new Player(run))
  .catch((error) => (byId("notice").textContent = `This browser cannot play the run: ${error}`));
