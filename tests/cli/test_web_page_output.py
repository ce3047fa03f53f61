import shlex
from pathlib import Path

from tests.support.command import paretosat

INSTANCE = '{"problem": "knapsack", "profits": [[1]], "weights": [], "capacities": []}'


def test_solving_into_a_web_page_names_a_report_command_that_works(tmp_path):
    def run(*words):
        done = paretosat(*words, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return done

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
