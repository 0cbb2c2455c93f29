"""Times the workbench in Chromium: from an edit of the AC Hotel to its results, and opening a step."""

import shutil
import subprocess
import sys
from statistics import median
from tempfile import TemporaryDirectory

from measuring import print_markdown
from playwright.sync_api import sync_playwright

LIMITS = {"First headline results": 150, "Every headline result": 150, "Checks": 0, "A step opens": 100}
EDITS = {
    "seismic.S1": ("0.061", "0.062", "0.063"),
    "wind.V": ("91", "92", "93"),
    "level.weight[5]": ("680", "690", "700"),
}
STEPS = ["seismic.V[x]", "seismic.Cs[y]", "wind.G[x]", "wind.base_shear[y]", "seismic.W", "snow.pf"]
# Milliseconds from an edit, or from following a link, until each selector matches in turn.
TIMED = """async ([field, text, selectors]) => {
  const changed = () => new Promise((resume) => new MutationObserver((_, own) => resume(own.disconnect()))
    .observe(document.body, { subtree: true, childList: true, attributes: true }));
  const start = performance.now(), times = [];
  if (field) Object.assign(document.querySelector(field), { value: text }).dispatchEvent(new Event("change"));
  else location.hash = text;
  await changed();
  for (const selector of selectors) {
    while (!document.querySelector(selector)) await changed();
    times.push(performance.now() - start);
  }
  return times;
}"""
STAGES = [
    "#results[aria-busy=false]",
    "#results[aria-busy=false]:not(:has(.figure .quiet))",
    "#checks[aria-busy=false]",
    "#notices[aria-busy=false]",
]


def measured(address):
    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        edits = []
        for name, texts in EDITS.items():
            page.goto(f"{address}#edit/{name.partition('.')[0]}")
            for selector in (field := f"[data-address='{name}']", STAGES[-1]):
                page.wait_for_selector(selector, timeout=120_000)
            edits += [page.evaluate(TIMED, [field, text, STAGES]) for text in texts]
        steps = [
            page.evaluate(TIMED, ["", f"#value/{name}", [f"[data-address^='{name}']"]]) for name in STEPS
        ]
    return [*map(median, list(zip(*edits, strict=True))[:3]), median(time for [time] in steps)]


def main():
    command = [sys.executable, "-m", "loadpath", "open", "ac_hotel", "--no-browser", "--port", "0"]
    with (
        TemporaryDirectory() as folder,
        subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server,
    ):
        try:
            times = dict(zip(LIMITS, measured(server.stdout.readline().strip()), strict=True))
        finally:
            server.terminate()
    rows = [[name, f"{times[name]:.0f} ms", f"{limit} ms" if limit else ""] for name, limit in LIMITS.items()]
    print_markdown(["AC Hotel", "Median", "Limit"], rows)
    slow = [name for name, limit in LIMITS.items() if 0 < limit < times[name]]
    sys.exit(f"over the limit: {', '.join(slow)}" if slow else 0)


if __name__ == "__main__":
    main()
