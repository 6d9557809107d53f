import csv
import io

import pytest

from solvers import Polygon, Problem, Run, Stop, solve
from solvers.files.csv_export import csv_chunks, table_text, write_csv

TRIANGLE = Polygon(((0, 0), (1, 0), (0, 1)))


def on_triangle(*runs, steps=1000):
    stop = Stop(max_iterations=steps)
    return solve(Problem(objective="(u-2)^2 + (v-2)^2", start=(0.25, 0.25), set=TRIANGLE, runs=runs, stop=stop))


def read(data, delimiter=","):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline=""), delimiter=delimiter))


def test_the_lecture_example(tmp_path):
    write_csv(tmp_path / "out.csv", on_triangle(Run(method="frank-wolfe", label="A"), Run(label="B")))
    header, first, _, last, other, _ = (tmp_path / "out.csv").read_text(encoding="utf-8").splitlines()
    assert header == (
        "run,k,u,v,f,delta,zeta,alpha,gradient_u,gradient_v,y_u,y_v,f_evaluations,gradient_evaluations,method,step"
    )
    assert first == "A,0,0.25,0.25,6.125,-1.75,,1.0,-3.5,-3.5,1.0,0.0,1,1,frank-wolfe,exact"
    assert last.startswith("A,2,0.5,0.5,4.5,0.0,,,-3.0,-3.0,")
    assert other == "B,0,0.25,0.25,6.125,-24.5,,0.5,-3.5,-3.5,,,1,1,gradient,exact"


@pytest.mark.parametrize(("decimal_comma", "delimiter", "other_mark"), [(False, ",", ","), (True, ";", ".")])
def test_a_long_run_comes_in_chunks_at_full_precision(decimal_comma, delimiter, other_mark):
    (trajectory,) = on_triangle(Run(method="frank-wolfe", step="diminishing", label="s = 0.5", start=(0.1, 0.3)))
    (long,) = on_triangle(Run(step="constant", settings={"s": 0.001}), steps=3000)
    chunks = list(csv_chunks([long, trajectory], decimal_comma))
    rows = read(b"".join(chunks), delimiter)
    assert len(chunks) > 3
    assert rows[-1]["run"] == "s = 0.5"
    assert not any(other_mark in row["f"] for row in rows)
    written = [[float(row[name].replace(",", ".")) for name in ("k", "u", "v", "f")] for row in rows]
    assert written == [[each.k, *each.x, each.f] for each in (*long, *trajectory)]


@pytest.mark.parametrize("label", ["=1+1", "+1", "-x", "@SUM(A1)", "  =A1", "\t=A1"])
def test_a_label_is_never_a_formula(label):
    assert read(b"".join(csv_chunks(on_triangle(Run(label=label)))))[0]["run"] == "'" + label


@pytest.mark.parametrize("label", ['a, "b"; c', "two\nlines", "nan", "γ = 1"])
@pytest.mark.parametrize("delimiter", ",;")
def test_a_label_stays_one_cell(label, delimiter):
    assert read(b"".join(csv_chunks(on_triangle(Run(label=label)), delimiter == ";")), delimiter)[0]["run"] == label


def test_chosen_rows_for_the_clipboard():
    (trajectory,) = on_triangle(Run(method="frank-wolfe"))
    rows = read(table_text(trajectory, [0, 2], decimal_comma=True).encode(), "\t")
    assert [(row["k"], row["u"], row["alpha"]) for row in rows] == [("0", "0,25", "1,0"), ("2", "0,5", "")]
    assert read(table_text(trajectory, []).encode(), "\t") == []
