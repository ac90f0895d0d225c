import math
import re
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import numpy as np
import splitcount as sc
from margin_cases import solutions

EXAMPLE = Path(__file__).parents[3] / "examples" / "null_model.py"


def p_value(*arguments):
    line = [sys.executable, "-X", "utf8", EXAMPLE, *arguments]
    return float(re.search(r"p = (\S+)", subprocess.check_output(line, encoding="utf-8"))[1])


def test_the_bundled_table_shows_its_two_habitats():
    assert p_value("--draws", "2000") < 0.05


def test_the_p_value_matches_a_full_enumeration(tmp_path):
    observed = np.array([[1, 1, 1, 0, 0], [1, 1, 0, 0, 0], [0, 0, 1, 1, 0], [0, 1, 0, 1, 1]])
    path = tmp_path / "table.csv"
    path.write_text("\n".join([",a,b,c,d,e", *(",".join(["name", *map(str, row)]) for row in observed)]))

    def score(cells):
        sites = [{site for row, site in cells if row == species} for species in range(4)]
        return sum(len(a & b) ** 2 for a, b in combinations(sites, 2))

    exact = np.mean([score(cells) >= score(np.argwhere(observed)) for cells in solutions(sc.Margins.of(observed))])
    assert 0.05 < exact < 0.95
    assert abs(p_value(path) - exact) < 4 * math.sqrt(exact * (1 - exact) / 10_000)
