"""The import contracts order the packages. This orders the files, within a folder too."""

from graphlib import CycleError, TopologicalSorter

import grimp
import pytest

# `Result.plot` and `Result.to_*` import these when they are called.
LATE_IN_RESULT = {"paretosat.analysis.views", "paretosat.reporting.figure"}


def test_no_files_import_each_other_in_a_circle_even_late_or_only_for_types():
    graph = grimp.build_graph("paretosat", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    imports["paretosat.result"] -= LATE_IN_RESULT
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        pytest.fail(" imports ".join(reversed(error.args[1])))
