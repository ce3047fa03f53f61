import shlex
import subprocess
import sys
from pathlib import Path

INSTANCE = '{"problem": "knapsack", "profits": [[1]], "weights": [], "capacities": []}'


def test_solving_into_a_web_page_names_a_report_command_that_works(tmp_path):
    def run(*words):
        command = [sys.executable, "-m", "paretosat", *words]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)

    (tmp_path / "k.json").write_text(INSTANCE)
    page = "Ann's $front.HTML"
    warning = run("solve", "k.json", "--backend", "sat", "--output", page).stderr
    assert "complete" in (tmp_path / page).read_text()
    (line,) = [line for line in warning.splitlines() if "not a web page" in line]
    words = shlex.split(line.partition("run: paretosat ")[2])
    assert Path(words[1]).suffix == ".jsonl"
    assert "web page" not in run("solve", "k.json", "--backend", "sat", "--output", words[1]).stderr
    run(*words)
    assert "<html" in (tmp_path / page).read_text()
