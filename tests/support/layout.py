"""What a page hides from the eye."""

CUT_OFF = """(root) => [root, ...root.querySelectorAll("*")].filter((each) => {
    if (!each.checkVisibility() || each.matches("input, select")) return false;
    for (let up = each; up; up = up.parentElement) {
        if (getComputedStyle(up).clipPath !== "none") return false;  // for screen readers alone
    }
    const style = getComputedStyle(each), box = each.getBoundingClientRect();
    const frame = (each.parentElement.closest(".card") ?? root).getBoundingClientRect();
    const scrolls = style.overflow !== "visible" && style.textOverflow !== "ellipsis" &&
        (each.scrollHeight > each.clientHeight + 1 || each.scrollWidth > each.clientWidth + 1);
    const inset = each.closest(".open-faults");
    return scrolls || (!inset && (box.right > frame.right + 1 || box.bottom > frame.bottom + 1));
}).map((each) => `${each.className}: ${each.textContent.trim().slice(0, 60)}`)"""
OUT_OF_SIGHT = """(all) => all.filter((each) => {
    const {left, right, top, bottom} = each.getBoundingClientRect();
    const seen = (y) => each.contains(document.elementFromPoint((left + right) / 2, y));
    return !(seen(top + 2) && seen(bottom - 2));
}).map((each) => each.textContent.trim() || each.id)"""


def cut_off(part):
    """What scrolls within `part`, or sticks out of it or of its card."""
    return part.evaluate(CUT_OFF)


def out_of_sight(elements):
    """Those that are covered, or beyond the edge of the screen."""
    return elements.evaluate_all(OUT_OF_SIGHT)


def scrolls_sideways(part):
    return part.evaluate("part => part.scrollWidth > part.clientWidth")
