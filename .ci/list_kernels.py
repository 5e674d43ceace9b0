"""Write the list of the kernels that each kind of run uses, for compiling them ahead.

python .ci/list_kernels.py [--check]
"""

import json
import subprocess
import sys

import probeselect
from probeselect.model.compiling import ahead, cache

RUNS = {
    "matrix": ("small.csv", {}),
    "genotypes": ("varieties.csv", {"genotypes": True}),
    "duplex": ("small.fasta", {}),
    "count": ("small.fasta", {"binding": "count"}),
}


def used_by(kind: str) -> list[str]:
    """The kernels that Python calls, and not those that only other kernels call."""
    entries, load = [], cache.StoredKernel.load_overload

    def watched(self: cache.StoredKernel, signature: tuple, context: object) -> object:
        if not context.typing_context.callstack:
            entries.append(ahead.entry_for(self.kernel, signature))
        return load(self, signature, context)

    cache.StoredKernel.load_overload = watched
    file, options = RUNS[kind]
    probeselect.select(probeselect.sample_path(file), effort=0.05, threads=1, **options)
    return entries


def main(argument: str = "") -> None:
    if argument in RUNS:
        return print(json.dumps(used_by(argument)))
    lists = {
        kind: json.loads(subprocess.check_output([sys.executable, __file__, kind])) for kind in RUNS
    }
    if argument != "--check":
        ahead.EXPECTED.write_text(json.dumps(lists, indent=1) + "\n")
    elif lists != json.loads(ahead.EXPECTED.read_text()):
        sys.exit(f"{ahead.EXPECTED.name} is out of date. Run: python .ci/list_kernels.py")


if __name__ == "__main__":
    main(*sys.argv[1:])
