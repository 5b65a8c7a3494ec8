package render

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/morseflow/morseflow/pkg/internal/output/stream"
)

// A browser drives one tab of a headless Chromium by the DevTools protocol, over a pair of pipes.
type browser struct {
	t        *testing.T
	requests *os.File
	replies  *bufio.Reader
	session  string
	calls    int
}

func startBrowser(t *testing.T) *browser {
	t.Helper()
	chromium, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not installed")
	}
	b := &browser{t: t}
	profile, err := os.MkdirTemp("", "chromium")
	b.must(err)
	args := []string{"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND",
		"--remote-debugging-pipe", "--window-size=1400,1200", "--user-data-dir=" + profile}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	cmd := exec.CommandContext(ctx, chromium, args...)
	theirRequests, requests, err := os.Pipe()
	b.must(err)
	replies, theirReplies, err := os.Pipe()
	b.must(err)
	cmd.ExtraFiles = []*os.File{theirRequests, theirReplies}
	b.must(cmd.Start())
	t.Cleanup(func() {
		// Chromium leaves when its pipe closes. Its children may write to the profile a moment longer.
		_ = requests.Close()
		_ = cmd.Wait()
		_ = replies.Close()
		_ = os.RemoveAll(profile)
		cancel()
	})
	b.must(theirRequests.Close())
	b.must(theirReplies.Close())
	b.requests, b.replies = requests, bufio.NewReader(replies)

	target := b.call("Target.createTarget", `{"url": "about:blank"}`).TargetID
	b.session = b.call("Target.attachToTarget", fmt.Sprintf(`{"targetId": %q, "flatten": true}`, target)).SessionID
	return b
}

func (b *browser) must(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

// A reply holds the fields of every result that is needed here.
type reply struct {
	TargetID, SessionID string
	Result              struct{ Value json.RawMessage }
	ExceptionDetails    json.RawMessage
}

func (b *browser) call(method, params string) reply {
	b.t.Helper()
	b.calls++
	session := ""
	if b.session != "" {
		session = fmt.Sprintf(`, "sessionId": %q`, b.session)
	}
	_, err := fmt.Fprintf(b.requests, "{\"id\": %d, \"method\": %q, \"params\": %s%s}\x00", b.calls, method, params, session)
	b.must(err)
	for {
		data, err := b.replies.ReadBytes(0)
		b.must(err)
		var message struct {
			ID     int
			Result reply
			Error  json.RawMessage
		}
		b.must(json.Unmarshal(data[:len(data)-1], &message))
		if message.ID != b.calls {
			continue
		}
		if message.Error != nil || message.Result.ExceptionDetails != nil {
			b.t.Fatalf("%s %s: %s", method, params, data)
		}
		return message.Result
	}
}

// eval returns the value of a JavaScript expression as JSON.
func (b *browser) eval(expression string) string {
	b.t.Helper()
	quoted, err := json.Marshal(expression)
	b.must(err)
	return string(b.call("Runtime.evaluate", fmt.Sprintf(`{"expression": %s, "returnByValue": true}`, quoted)).Result.Value)
}

// expect waits for a condition to hold in the page.
func (b *browser) expect(what, condition string) {
	b.t.Helper()
	for deadline := time.Now().Add(20 * time.Second); b.eval(condition) != "true"; time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			b.t.Fatalf("%s: %s does not hold", what, condition)
		}
	}
}

func (b *browser) open(page string) {
	b.t.Helper()
	path := filepath.Join(b.t.TempDir(), "page.html")
	b.must(os.WriteFile(path, []byte(page), 0o600))
	address := (&url.URL{Scheme: "file", Path: path}).String()
	b.call("Page.navigate", fmt.Sprintf(`{"url": %q}`, address))
	b.expect("the script runs", fmt.Sprintf(`location.href === %q && document.querySelector("nav")?.hidden === false`, address))
	b.eval(`var one = s => document.querySelector(s), box = s => one(s).getBoundingClientRect()`)
}

// mouse sends an event at the centre of an element, moved right by dx.
func (b *browser) mouse(kind, selector string, dx int) {
	b.t.Helper()
	var at [2]float64
	b.must(json.Unmarshal([]byte(b.eval(fmt.Sprintf(`(r => [r.x + r.width/2 + %d, r.y + r.height/2])(box(%q))`, dx, selector))), &at))
	b.call("Input.dispatchMouseEvent", fmt.Sprintf(`{"type": %q, "x": %g, "y": %g, "button": "left", "clickCount": 1, "deltaX": 0, "deltaY": -300}`, kind, at[0], at[1]))
}

func (b *browser) click(selector string) {
	b.t.Helper()
	b.mouse("mousePressed", selector, 0)
	b.mouse("mouseReleased", selector, 0)
}

func TestPageInABrowser(t *testing.T) {
	const frame, ring, point = ".panel > g > rect", `box('.set[data-set="0"]')`, `box('.set[data-set="1"]')`
	b := startBrowser(t)
	b.open(render(t, cycles(64), Options{Format: HTML}))
	b.expect("the statement is there", `one("aside").innerText.includes("form a Morse decomposition of S")`)
	b.expect("the commands are there", `one("aside").innerText.includes("mkgrid 'my system.toml' |")`)
	b.eval(`var first = ` + ring + `, firstTicks = one(".ticks").textContent`)

	b.click(`.node[data-set="1"]`)
	b.expect("a node shows its details", `one("#chosen").innerText.includes("M(1) holds an equilibrium")`)
	b.expect("a node shows its set", `[...document.querySelectorAll(".set")].every(e => (getComputedStyle(e).opacity === "1") === (e.dataset.set === "1"))`)

	b.mouse("mouseWheel", frame, 0)
	b.expect("the wheel zooms", ring+`.width > 1.5 * first.width && one(".ticks").textContent !== firstTicks`)
	b.eval(`var before = ` + ring)
	b.mouse("mousePressed", frame, 0)
	b.mouse("mouseMoved", frame, 40)
	b.mouse("mouseReleased", frame, 40)
	b.expect("a drag pans", `Math.abs(`+ring+`.x - before.x - 40) < 1 && one(".node.chosen") !== null`)
	b.expect("the ticks follow", `(r => Math.abs(r.x + r.width/2 - `+point+`.x - `+point+`.width/2) < 1)([...one(".ticks").children].find(e => e.textContent === "0").getBoundingClientRect())`)

	b.click("#zoom-set")
	b.expect("the set fills the frame", point+`.width > 0.6 * box("`+frame+`").width`)
	b.click("#reset")
	b.expect("reset undoes it", ring+`.width === first.width && one(".ticks").textContent === firstTicks`)
	b.click(`.node[data-set="1"]`)
	b.expect("a second click lets go", `one("#chosen").innerText === "" && one(".chosen") === null`)

	b.open(render(t, decades(), Options{Format: HTML}))
	b.click("#zoom-in")
	b.expect("the ticks follow a logarithmic axis", `(r => Math.abs(r.x + r.width/2 - box('.set > path[fill="#56b4e9"]').x) < 2)([...one(".ticks").children].find(e => e.textContent === "100").getBoundingClientRect())`)

	b.open(render(t, hoop(), Options{Format: HTML}))
	b.eval(`var solid = () => [box(".body path:last-child"), box(".tag")].flatMap(r => [r.x, r.y]), paths = () => one(".body").children.length
		var printed = solid(), count = paths(), same = () => solid().every((x, k) => Math.abs(x - printed[k]) < 1)`)
	b.mouse("mousePressed", ".space > rect", 0)
	b.mouse("mouseMoved", ".space > rect", 60)
	b.mouse("mouseReleased", ".space > rect", 60)
	b.expect("a drag turns the solid", `!same()`)
	b.click("#reset")
	b.expect("the script draws what was printed", `same() && Math.abs(paths() - count) < count/10`)

	b.open(render(t, ringInSpace(), Options{Format: HTML}))
	b.eval(`var wire = () => box(".space .cycle").height, printed = wire()`)
	b.eval(`spaces[0].show([0, 0, spaces[0].first[2]])`)
	b.expect("a level cycle is flat from the side", `printed > 50 && wire() < 5`)
	b.click("#reset")
	b.expect("the script draws the cycle that was printed", `Math.abs(wire() - printed) < 1`)

	b.open(render(t, hostile(), Options{Format: HTML}))
	b.click(`.node[data-set="1"]`)
	b.expect("markup stays text", `window.broken === undefined && document.scripts.length === 1 && document.images.length === 0 &&
		[one("h1"), one("#chosen")].every(e => e.textContent.includes("<script>window.broken=1</script>"))`)
	b.expect("nothing is fetched", `performance.getEntriesByType("resource").length === 0`)
}

// wordy returns a document with a long title, long names and long equations.
func wordy() *stream.Document {
	doc := wells()
	doc.System.Name = strings.Repeat("Membrane Model With Many Words ", 8)
	for a := range doc.System.Axes {
		name := fmt.Sprint("maximum_membrane_Calcium_WAVE_", a)
		doc.System.Axes[a].Name, doc.System.Axes[a].Equation = name, formula(strings.Repeat(name+"^2*1000 - ", 5)+"1")
	}
	return doc
}

func TestTextKeepsItsPlaceInAWideFont(t *testing.T) {
	// The boxes of lines are taller than their letters, and are trimmed before they are compared.
	const faults = `(() => {
		const page = box("main > svg"), texts = [...document.querySelectorAll("main > svg text")];
		const boxes = texts.map(e => e.getBoundingClientRect());
		const meet = (a, b) => a.left < b.right && b.left < a.right && a.top + 3 < b.bottom - 3 && b.top + 3 < a.bottom - 3;
		const beyond = (a, b) => a.left < b.left || a.right > b.right || a.top < b.top || a.bottom > b.bottom;
		const home = e => e.closest(".node, .verdict")?.firstElementChild.getBoundingClientRect() ?? page;
		const faulty = (e, i) => beyond(boxes[i], home(e)) || boxes.some((other, j) => j !== i && meet(boxes[i], other));
		return texts.filter(faulty).map(e => e.textContent);
	})()`
	const each = `document.querySelectorAll("text").forEach(e => %s)`
	b := startBrowser(t)
	for name, doc := range map[string]*stream.Document{
		"wordy": wordy(), "troubled": troubled(), "rings": rings(), "many": specks(2, 40), "space": ringInSpace(),
	} {
		b.open(render(t, doc, Options{Format: HTML, Nullclines: len(doc.System.Axes) == 2}))
		for _, change := range []string{
			`e.style.fontFamily = "monospace"`,
			`{ e.style.fontFamily = "DejaVu Sans"; e.removeAttribute("textLength") }`, // as some viewers ignore it
		} {
			b.eval(fmt.Sprintf(each, change))
			if got := b.eval(faults); got != "[]" {
				t.Errorf("%s, after %s: these overrun: %s", name, change, got)
			}
		}
	}
}
