import html
import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.report.walls import page_of

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "chrome"])), None)


def inspect_in_chromium(page, folder):
    # The page's own policy would stop the probe, and would hide any request that it tried to make.
    page = re.sub('<meta http-equiv="Content-Security-Policy"[^>]*>', "", page)
    probe = Path(__file__).with_name("layout_faults.js").read_text(encoding="utf-8")
    file = folder / "page.html"
    file.write_text(page.replace("</body>", f"<script>{probe}</script></body>"), encoding="utf-8")
    options = [
        "--headless",
        "--no-sandbox",  # which root needs
        "--disable-gpu",
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--window-size=1100,900",
        f"--user-data-dir={folder / 'profile'}",
    ]
    run = subprocess.run(
        [CHROMIUM, *options, "--dump-dom", file.as_uri()], capture_output=True, timeout=120
    )
    found = re.search('<pre id="faults">(.*)</pre>', run.stdout.decode())
    assert found, run.stderr.decode()
    return json.loads(html.unescape(found[1]))


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
@pytest.mark.parametrize(
    "kind", ["2, relative, zero black", "48, one dropped", "500", "awkward names"]
)
def test_nothing_overlaps_is_cut_off_or_is_fetched(kind, tmp_path):
    seen = inspect_in_chromium(page_of(kind), tmp_path)
    assert seen["labels"] > 100
    assert seen["faults"] == []
