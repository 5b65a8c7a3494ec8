
// A Space is the view of three dimensions, which turns. It paints as figure/space.go does, from the data of
// the element with the class space, and moves the tags there.
class Space {
  constructor(element) {
    const data = element.dataset, list = numbers(data.cubes);
    this.size = numbers(data.size);
    this.side = Number(data.side);
    this.ids = data.ids.split(" ");
    this.colours = numbers(data.colours).map(colour => "#" + colour.toString(16).padStart(6, "0"));
    this.tones = this.colours.length / this.ids.length;
    this.first = numbers(data.camera);
    this.cubes = [];
    for (let i = 0; i + 6 < list.length; i += 7) {
      const at = [1, 3, 5].map(k => list[i + k]), normal = [2, 4, 6].map(k => list[i + k] / 20);
      this.cubes.push({ group: list[i], at, normal, middle: at.map(x => (x + 0.5) / this.side - 0.5) });
    }
    this.body = element.querySelector(".body");
    this.frame = this.body.firstElementChild;
    this.tags = element.querySelectorAll(".tag");
    this.wires = [...element.querySelectorAll(".wire")].map(wire => {
      const list = numbers(wire.dataset.corners);
      const corners = Array.from({ length: list.length / 3 }, (_, k) => list.slice(3 * k, 3 * k + 3));
      return { path: wire.firstElementChild, corners };
    });
    element.prepend(create(element, "rect", { width: this.size[0], height: this.size[1], fill: "transparent" }));
    this.camera = this.first;

    element.addEventListener("pointerdown", down => {
      const [azimuth, elevation, scale] = this.camera;
      follow(down, event => {
        const [dx, dy] = [event.clientX - down.clientX, event.clientY - down.clientY];
        dragged ||= Math.hypot(dx, dy) > 3;
        if (dragged) this.show([azimuth - dx / 120, clamp(elevation + dy / 120, -Math.PI / 2, Math.PI / 2), scale]);
      });
    });
  }

  // show paints at most once a frame, however fast the pointer moves.
  show(camera = this.camera) {
    this.camera = camera;
    this.pending ??= requestAnimationFrame(() => {
      this.pending = null;
      this.paint();
    });
  }

  paint() {
    const [azimuth, elevation, scale] = this.camera;
    const [sinA, cosA, sinE, cosE] = [Math.sin(azimuth), Math.cos(azimuth), Math.sin(elevation), Math.cos(elevation)];
    const right = [-sinA, cosA, 0], up = [-sinE * cosA, -sinE * sinA, cosE], eye = [cosE * cosA, cosE * sinA, sinE];
    const dot = (v, w) => v[0] * w[0] + v[1] * w[1] + v[2] * w[2];
    const way = v => [scale * dot(v, right), -scale * dot(v, up)];
    const at = v => way(v).map((x, a) => (x + this.size[a] / 2).toFixed(2)).join(" ");
    const signs = eye.map(x => x < 0 ? -1 : 1), lamp = eye.map((x, a) => -0.4 * right[a] + 0.6 * up[a] + 0.7 * x);

    const half = 0.5 / this.side + 0.3 / scale;
    const corners = [[1, -1, -1], [1, 1, -1], [-1, 1, -1], [-1, 1, 1], [-1, -1, 1], [1, -1, 1]]
      .map(corner => way(corner.map((x, a) => x * signs[a] * half)));
    const steps = corners.map((to, k) => to.map((x, a) => (x - (corners[k - 1]?.[a] ?? 0)).toFixed(2)).join(" "));
    const hexagon = `m${steps[0]}l${steps.slice(1).join(" ")}z`;

    const paths = new Map(), count = this.colours.length;
    for (const cube of this.cubes) {
      if (chosen !== null && this.ids[cube.group] !== chosen) continue;
      const light = 0.5 + 0.5 * dot(cube.normal, lamp);
      const tone = Math.round((this.tones - 1) * clamp(light * light + 0.3 * dot(cube.middle, eye), 0, 1));
      const key = (dot(cube.at, signs) + 3 * this.side) * count + cube.group * this.tones + tone;
      paths.set(key, `${paths.get(key) ?? ""}M${at(cube.middle)}${hexagon}`);
    }
    this.body.replaceChildren(this.frame);
    for (const key of [...paths.keys()].sort((a, b) => a - b)) {
      create(this.body, "path", { fill: this.colours[key % count], d: paths.get(key) });
    }

    let edges = "";
    for (let n = 0; n < 12; n++) {
      const a = n >> 2, end = x => at([0, 1, 2].map(b => b === a ? x : (n >> (b - a + 2) % 3 & 1) - 0.5));
      edges += `M${end(-0.5)}L${end(0.5)}`;
    }
    this.frame.setAttribute("d", edges);
    for (const { path, corners } of this.wires) path.setAttribute("d", "M" + corners.map(at).join("L"));
    for (const tag of this.tags) tag.setAttribute("transform", `translate(${at(numbers(tag.dataset.at))})`);
  }
}

const spaces = [...figure.querySelectorAll(".space")].map(element => new Space(element));
document.getElementById("reset").addEventListener("click", () => spaces.forEach(space => space.show(space.first)));
figure.addEventListener("choice", () => spaces.forEach(space => space.show()));
if (spaces.length > 0) document.querySelector("nav span").append(" Drag the solid view to turn it.");
