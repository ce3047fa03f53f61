"""A program ends promptly and cleanly, whatever a thread that its run abandoned is doing."""

import os
import subprocess
import sys

import pytest

PROGRAM = """
import sys, threading, time
import paretosat as ps

model = ps.Model()
take = model.bools("take", 3)
model.minimize(sum(take))
model.maximize(ps.dot([1, 2, 4], take))
{setting}
run = ps.solve(model, backend=backend, workers=1)
print(run.result().status)
assert any(thread.name == "paretosat" for thread in threading.enumerate())
sys.exit(7)
"""

DEAF = """
class backend(ps.BaseSolver):
    def find(self, box):
        run.stop()
        threading.Event().wait()
"""

# The call ignores the stop, and returns only while the interpreter is being torn down.
# No thread can set an event by then, so a pause gives the call its chance to crash.
LATE_CP_SAT = """
from ortools.sat.python import cp_model
from paretosat.backends.cpsat.engine import CpSatEngine

pigeons = cp_model.CpModel()
holes = [[pigeons.new_bool_var("") for _ in range(20)] for _ in range(21)]
for row in holes:
    pigeons.add_bool_or(row)
for column in zip(*holes):
    pigeons.add_at_most_one(column)
engine = CpSatEngine(lambda: None)

class backend(ps.BaseSolver):
    def find(self, box):
        run.stop()
        engine.some_solutions(pigeons.proto, 1)

class Late:
    def __del__(self, stop=engine.stop, sleep=time.sleep):
        stop()
        sleep(0.5)

sys.modules["late"] = Late()
"""

COMPILING = """
from numba.core import event

class Stopper(event.Listener):
    def on_start(self, event):
        run.stop()
    def on_end(self, event):
        pass

event.register("numba:compile", Stopper())
backend = "native"
"""

# A real compilation is mostly Python. This one is all LLVM, and so is there when the exit comes.
IN_LLVM = """
import paretosat.kernels.jit
from llvmlite import binding

binding.initialize_native_target()
binding.initialize_native_asmprinter()
machine = binding.Target.from_default_triple().create_target_machine()
code = "".join(f"define i64 @f{n}(i64 %x) {{ ret i64 %x }}" for n in range(5000))

class backend(ps.BaseSolver):
    def find(self, box):
        module = binding.parse_assembly(code)
        run.stop()
        while True:
            machine.emit_object(module)
"""


def ending(setting, **environment):
    """The limit is no measure of speed: it tells a program that ends from one that waits."""
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM.format(setting=setting)],
        capture_output=True,
        text=True,
        timeout=25,
        env=os.environ | environment,
    )
    return done.returncode, done.stdout


def test_a_back_end_that_ignores_the_interrupt_does_not_hold_up_the_exit():
    assert ending(DEAF) == (7, "stopped\n")


def test_a_call_of_cp_sat_that_returns_during_the_exit_does_not_abort_it():
    assert ending(LATE_CP_SAT) == (7, "stopped\n")


@pytest.mark.parametrize("setting", [COMPILING, IN_LLVM], ids=["native", "llvm"])
def test_a_compilation_under_way_does_not_crash_the_exit(setting, tmp_path):
    assert ending(setting, NUMBA_CACHE_DIR=str(tmp_path)) == (7, "stopped\n")
