// The checks of report_player.c.

const NAME = 'a_b^2 "x" `id` <b>é</b> 50% =1+1 </' + "script>";

function plansPlay() {
    const [button, slider] = ["button", "input"].map((tag) => one(`#problem-1 .controls ${tag}`));
    const seconds = () => parseFloat(one("#problem-1 .clock").textContent);
    const isOn = (selector) => {
        const [a, b] = [".robot", selector].map((part) => one(`#problem-1 ${part}`).getBoundingClientRect());
        const [x, y] = [a.x + a.width / 2, a.y + a.height / 2];
        return b.left <= x && x <= b.right && b.top <= y && y <= b.bottom;
    };
    // The test is the screen's clock.
    let pending = null;
    window.requestAnimationFrame = (callback) => ((pending = callback), 1);
    window.cancelAnimationFrame = () => (pending = null);

    expect(isOn(".goal") && !isOn(".start"), "the robot rests at the goal");
    const duration = seconds();
    button.click();
    expect(isOn(".start") && button.textContent === "Pause", "it plays from the start");
    [0, 3000].forEach((now) => pending(now));
    expect(Math.abs(seconds() - duration / 4) < 0.02 && !isOn(".start"), "it moves");
    button.click();
    expect(pending === null && button.textContent === "Play", "it pauses");
    slider.value = slider.max / 2;
    slider.dispatchEvent(new Event("input"));
    expect(Math.abs(seconds() - duration / 2) < 0.02, "it scrubs");
    button.click();
    [0, 1e6].forEach((now) => pending(now));
    expect(isOn(".goal") && button.textContent === "Play", "it stops at the goal");
    expect(one(".clock").textContent.endsWith("2 of 2 arrived"), "it says that both arrived");

    const choice = one("#problem-1 .choice");
    choice.selectedIndex = 2;
    choice.dispatchEvent(new Event("change"));
    const cast = all("#problem-1 .player [data-planner]").map((actor) => actor.dataset.planner);
    expect(cast.join() === NAME, "one planner's plan can be chosen");
}

// The door of tests/support/moving.h is shut at first, and has left the panel by the end.
function obstaclesMove() {
    const slider = one(".controls input");
    const topAt = (value) => {
        slider.value = value;
        slider.dispatchEvent(new Event("input"));
        return one(".moving").getBBox().y;
    };
    const height = one(".moving").getBBox().height;
    expect(topAt(0) === topAt(slider.max / 2), "the door stands still at first");
    expect(Math.abs(topAt(0) - topAt(slider.max) - 4.5 * height) < 1, "it ends 4.5 m further up");
}

function scrub(share) {
    const slider = one(".controls input");
    slider.value = share * slider.max;
    slider.dispatchEvent(new Event("input"));
}

async function treesGrow() {
    const shown = () => all(".tree").filter((piece) => piece.style.display !== "none").length;
    await user.click(one(".trees"));
    const whole = shown();
    expect(one(".outcomes").textContent.includes("first plan after"), "it says when the plan came");
    const [tree, goal] = [one(".tree").parentNode, one(".goal")].map((part) => part.getBoundingClientRect());
    expect(tree.right > goal.left, "the tree is past the last wall");
    scrub(0.3);
    expect(shown() > 0 && shown() < whole, "it was smaller before");
}

function choicesAreKept() {
    expect(one(".trees").ariaPressed === "true" && one(".choice").value === NAME, "the address has the choices");
}

// The car goes north from y = 2 at 1.5 m/s, to the wall at y = 20.
function aFaultIsTold() {
    expect(/does not arrive: at 12\.\d+ s/.test(one(".outcomes").textContent), "it stops at the wall");
    expect(one(".clock").textContent.endsWith("did not arrive"), "the clock says so");
}

function outcomesAreTold() {
    const [found, stuck] = all(".outcomes li").map((item) => item.textContent);
    expect(found.startsWith("dirt: arrives after") && stuck === "stuck: found no plan in 1 run", "each is told");
}

function fitsTheScreen() {
    const [views, tools] = [".player .panels", ".player .tools"].map((part) => one(part).getBoundingClientRect());
    expect(tools.bottom - views.top <= innerHeight - one("#planners").offsetHeight, "it fits under the bar");
}

function staysFlat() {
    expect(!one(".player canvas") && all(".player svg.panel").length === 3, "there are three flat views");
    expect(one(".player").textContent.includes("no WebGL"), "it says why");
    const heightAt = (share) => (scrub(share), all(".robot")[1].getBBox().height);
    expect(heightAt(0.2) > 1.3 * heightAt(0), "the quadrotor tilts as it speeds up");
}

// The gate is the picture's purple: how much of it there is, and how far right its middle is.
function seeGate() {
    const canvas = one(".player canvas");
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    let [area, across] = [0, 0];
    for (let i = 0; i < data.length; i += 4) {
        if (data[i + 2] > data[i + 1] + 12 && data[i] > data[i + 1] + 8)
            [area, across] = [area + 1, across + ((i / 4) % canvas.width)];
    }
    return { area, across: across / area };
}

// One finger stays down while the other moves away from it.
async function pinch(canvas) {
    const finger = (id, ...actions) =>
        driver.ask("act", { type: "pointer", id, parameters: { pointerType: "touch" }, actions });
    await user.tap(canvas, 0.1, 0.8);
    await finger("thumb", pixelOf(canvas, 0.4, 0.5), DOWN);
    await finger("index", pixelOf(canvas, 0.6, 0.5), DOWN, pixelOf(canvas, 0.7, 0.5), REST, UP);
    await finger("thumb", UP);
}

async function theCameraMoves() {
    const canvas = one(".player canvas");
    const changes = async (act, isAsItShould, what) => {
        const before = seeGate();
        await act();
        await eventually(() => isAsItShould(seeGate(), before), what);
    };
    await user.tap(canvas, 0.1, 0.8);
    await eventually(() => seeGate().area > 200 && document.activeElement === canvas, "the gate is drawn");
    const whole = seeGate();
    // On a busy machine the browser may still take a tap for the end of the gesture before it.
    const reset = async () => {
        for (let i = 0; i < 3 && seeGate().area !== whole.area; i++) await user.tap(one(".reset"));
    };
    await changes(
        () => user.press("-"),
        (now, before) => Math.abs(now.area / before.area - 0.64) < 0.1,
        "a key zooms out",
    );
    await changes(
        () => user.press("ArrowRight", "ArrowRight"),
        (now, before) => now.area > 1.1 * before.area,
        "keys turn the gate towards us",
    );
    await changes(
        () => user.press("Home"),
        (now) => now.area === whole.area,
        "Home resets",
    );
    await changes(
        () => user.drag(canvas, [0.6, 0.5], [0.5, 0.5]),
        (now, before) => now.area < 0.8 * before.area,
        "a finger turns it away",
    );
    await changes(
        reset,
        (now) => now.area === whole.area,
        "the button resets",
    );
    await changes(
        () => pinch(canvas),
        (now, before) => now.area > 1.5 * before.area,
        "a pinch zooms in",
    );
    await changes(
        reset,
        (now) => now.area === whole.area,
        "it resets again",
    );
    await changes(
        () => scrub(0.5),
        (now, before) => Math.abs(now.across - before.across) > 3,
        "the gate slides",
    );
    await changes(
        () => user.tap(one(".follow")),
        (now, before) => now.area > 2 * before.area,
        "following comes close",
    );
    await user.tap(one(".depth"));
    await eventually(() => !one(".player canvas"), "the flat views can be chosen");
}

const movesOrStaysFlat = () => (document.createElement("canvas").getContext("webgl2") ? theCameraMoves() : staysFlat());
