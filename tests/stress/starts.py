"""starts.py PROGRAM COUNT: starts that many small specimens, four at a time. None may be lost."""
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor

KEYS = ["specimen.length=8", "specimen.width=4", "specimen.element_size=4",
        "loading.strain=0.0001", "output.fields=false"]


def is_lost(_):
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(
            [sys.argv[1], "specimen", "--quiet", "--no-plots", "-o", folder,
             *(word for key in KEYS for word in ("--set", key))], capture_output=True, text=True)
    if done.returncode:
        print(done.stderr, file=sys.stderr)
    return done.returncode != 0


if __name__ == "__main__":
    with ThreadPoolExecutor(4) as pool:
        lost = sum(pool.map(is_lost, range(int(sys.argv[2]))))
    print(f"Of {sys.argv[2]} specimens, {lost} were lost.")
    sys.exit(lost > 0)
