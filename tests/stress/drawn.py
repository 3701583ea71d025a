"""Runs one drawn case with the program that the first argument names."""
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def spread(draw, low, high):
    return low * (high / low) ** draw.random()


def solve(command, keys):
    """How it ends, its summary, and its time and keys in words."""
    pairs = [f"{key}={value if isinstance(value, str) else format(value, '.4g')}"
             for key, value in (keys | {"output.fields": "false"}).items()]
    started = time.monotonic()
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run([sys.argv[1], command, "--no-plots", "--threads", "1", "-o", folder,
                               *(word for pair in pairs for word in ("--set", pair))],
                              capture_output=True, text=True)
        path = Path(folder, "summary.json")
        summary = json.loads(path.read_text()) if path.exists() else {}
    end = summary.get("failure", {}).get("cause", "numerical") if done.returncode else "finished"
    words = f"in {time.monotonic() - started:.1f} s\n    {' '.join(pairs)}"
    if done.returncode == 2:
        return "refused", summary, f"{words}\n    {done.stderr.strip()}"
    return end, summary, words
