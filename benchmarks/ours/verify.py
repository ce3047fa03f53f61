"""`verify` on one result, under a time limit, with how far it came."""

import json
import sys

from paretosat.verification.checks import verify_showing
from paretosat.verification.setting import Stage


def main() -> None:
    model, result, workers, cap = sys.argv[1:]
    progress = Stage()
    verdict = verify_showing(progress, model, result, "auto", float(cap), int(workers))
    share = progress.done / max(1, progress.total) if progress.step.startswith("proving") else 0
    print(json.dumps({"verdict": verdict.status, "checker": verdict.backend, "share": share}))


if __name__ == "__main__":
    main()
